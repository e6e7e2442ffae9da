package process_test

import (
	"strings"
	"testing"

	"github.com/grantlog/grantlog/e2e/rig"
)

func TestUserCommandsTakeEffectOnARunningNode(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	app, ada := s.App(nil), s.User("ada")
	tokens := s.SignedIn(ada).Grant(app)

	s.Command("user", "create", "--email", "ADA@people.example").Fails("another account has this email", "user show")
	s.Command("user", "create", "--email", "bob", "--password", "short").Fails("email must be", "password must be")
	rig.Equal(t, "the status", s.Command("user", "disable", ada.Email).JSON().Field("status"), "disabled")
	s.WantDead(app, tokens)
	s.Command("user", "enable", ada.ID.String()).Succeeds()
	rig.Equal(t, "the role", s.Command("user", "role", ada.Email, "admin").JSON().Field("role"), "admin")
	s.Command("user", "erase", ada.Email).Fails("last admin")

	bob := s.User("bob")
	table := strings.Fields(s.Command("user", "list", "--search", "BOB").Succeeds())
	rig.Equal(t, "the table", strings.Join(table, " "), "ID EMAIL NAME STATUS ROLE "+bob.ID.String()+" bob@people.example Person bob active")
	rig.Equal(t, "the status", s.Command("user", "erase", bob.Email).JSON().Field("status"), "erased")
	rig.Equal(t, "the lines of JSON", strings.Count(s.Command("user", "list", "--json").Succeeds(), "\n"), 1)
	s.Command("user", "show", bob.Email).Fails("no such user", "user list")
}

func TestAppAndScopeCommandsTakeEffectOnARunningNode(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	ada := s.SignedIn(s.User("ada"))
	create := []string{"app", "create", "--name", "Shop", "--redirect-uri", rig.Callback, "--scope", "openid email", "--scope", "orders:read", "--client-id", "shop", "--client-secret-stdin"}
	s.Command(create...).Input("an imported secret\n").Fails("orders:read", "not in the scope catalogue")
	s.Command("scope", "set", "orders:read", "--description", "See your orders", "--needs-approval").Succeeds()
	s.Command(create...).Input("\n").Fails("holds no secret")
	s.Command(append(create, "--public", "--auth-method", "private_key_jwt")...).Fails("public", "auth-method")
	s.Command(create...).Input("\uFEFFan imported secret\r\n").Succeeds()
	app := rig.App{App: rig.Must(s.Node.Core.FindApp(t.Context(), "shop"))(t), Secret: "an imported secret"}
	ada.Authorize(app, "scope", "orders:read").Want(200, "See your orders")

	updated := s.Command("app", "update", "shop", "--access-token-seconds", "60").JSON()
	rig.Equal(t, "the scope", updated.Field("scope"), "openid email orders:read")
	tokens := ada.Grant(app, "scope", "openid")
	rig.Equal(t, "expires_in", tokens.ExpiresIn, 60)

	old := app
	app.Secret = s.Command("app", "rotate-secret", "shop").JSON().Field("client_secret")
	s.Revoke(old, tokens.Access).WantError(401, "invalid_client")
	rig.Equal(t, "the note", s.Command("app", "suspend", "shop", "--reason", "phishing").JSON().Field("status_note"), "phishing")
	s.WantDead(app, tokens)
	rig.Equal(t, "the suspended app", s.Command("app", "list", "--status", "suspended").JSON().Field("client_id"), "shop")
	s.Command("app", "list", "--status", "suspend").Fails("status must be among")
	s.Command("app", "approve", "shop").Succeeds()
	s.Command("scope", "set", "orders:read", "--deprecated").Succeeds()
	rig.Equal(t, "the error", ada.Authorize(app, "scope", "orders:read").Location().Query().Get("error"), "invalid_scope")
	s.Command("app", "delete", "shop").Succeeds()
	s.Command("app", "show", "shop").Fails("no such app")
}
