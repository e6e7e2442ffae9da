package oauth_test

import (
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"strings"
	"testing"

	"github.com/grantlog/grantlog/cli/settings"
	"github.com/grantlog/grantlog/e2e/rig"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/internal/testkit/esdbtest"
)

func TestEveryStepIsAnEventAndAWebhook(t *testing.T) {
	rig.OnBothLogs(t, func(t *testing.T, s *rig.Site) {
		shop, user := s.Receiver(nil), s.User("ada")
		ada, bearer := s.SignedIn(user), s.Login(user)
		before := len(s.Events())

		ada.Press(ada.Authorize(shop.App), "Deny")
		code := ada.Code(shop.App)
		tokens := s.Refresh(shop.App, s.Exchange(shop.App, code).Tokens().Refresh).Tokens()
		s.Revoke(shop.App, tokens.Access).Want(200)
		s.API(bearer, "GET", "/api/user/connected-apps", nil).Want(200, shop.ClientID)
		s.API(bearer, "DELETE", "/api/user/connected-apps/"+shop.ClientID, nil).Want(204)

		var types []string
		for _, entry := range s.Events()[before:] {
			if entry.Stream.Kind() == "grant" || entry.Stream.Kind() == "consent" {
				types = append(types, journal.TypeOf(entry.Event))
			}
		}
		rig.Equal(t, "the events", strings.Join(types, " "), "ConsentDenied ConsentGranted CodeIssued CodeExchanged RefreshRotated GrantRevoked ConsentRevoked")
		for i, hook := range shop.Await(3) {
			want := []string{"oauth.denied access_denied", "oauth.authorized " + code, "oauth.revoked user_revoked"}[i]
			rig.Equal(t, "the webhook", hook.Name+" "+hook.Data.Reason+hook.Data.Code, want)
			rig.Equal(t, "its userId", hook.Data.UserID, user.ID.String())
		}
	})
}

func TestDroppedReadModelsComeBackAndResendNothing(t *testing.T) {
	rig.OnBothLogs(t, func(t *testing.T, s *rig.Site) {
		shop, user := s.Receiver(nil), s.User("ada")
		app, ada, bearer := shop.App, s.SignedIn(user), s.Login(user)
		live, revoked, unspent := ada.Grant(app), ada.Grant(app), ada.Code(app)
		s.Revoke(app, revoked.Refresh).Want(200)
		rig.Eventually(t, "the deliveries are recorded", func() bool { return s.Count("DeliveryAttempted") == 3 })

		s.Stop()
		s.DropReadModels()
		s = s.AddNode()

		s.WantDead(app, revoked)
		s.WantLive(app, s.Refresh(app, live.Refresh).Tokens())
		s.Exchange(app, unspent).Tokens()
		s.API(bearer, "GET", "/api/user/connected-apps", nil).Want(200, app.ClientID)
		s.Login(user)
		// Deliveries keep their order, so a repeat would come before this one.
		fresh := ada.On(s).Authorize(app).Location().Query().Get("code")
		rig.Equal(t, "the fourth webhook's code", shop.Await(4)[3].Data.Code, fresh)
	})
}

func TestReadModelsDroppedUnderARunningNodeNeverGiveAWrongAnswer(t *testing.T) {
	rig.OnBothLogs(t, func(t *testing.T, s *rig.Site) {
		app, ada := s.App(nil), s.SignedIn(s.User("ada"))
		live, revoked := ada.Grant(app), ada.Grant(app)
		s.Revoke(app, revoked.Refresh).Want(200)

		s.DropReadModels()

		rig.Eventually(t, "the node answers again", func() bool {
			answered := 0
			for token, want := range map[string]string{live.Access: "true", revoked.Access: "false"} {
				if reply := s.As(app, "/o/introspect", "token", token); reply.Status != 503 {
					rig.Equal(t, "active", reply.Want(200).Field("active"), want)
					answered++
				}
			}
			return answered == 2
		})
		s.WantLive(app, ada.Grant(app, "prompt", "consent"))
	})
}

func TestWithTheLogDownTokensAreCheckedAndWritesWait(t *testing.T) {
	t.Parallel()
	direct, prefix := esdbtest.Store(t)
	network, relayed := esdbtest.Relayed(t, direct)
	s := rig.StartOn(t, rig.EventStore, settings.EventStoreURL.Name, relayed, settings.StreamPrefix.Name, prefix)
	app := s.App(nil)
	tokens := s.SignedIn(s.User("ada")).Grant(app)
	s.CatchUp()

	network.Cut()
	s.UserInfo(tokens.Access).Want(200)
	s.Get("/readyz").Want(200)
	s.Refresh(app, tokens.Refresh).WantError(503, "temporarily_unavailable")
	s.As(app, "/o/introspect", "token", tokens.Refresh).WantError(503, "temporarily_unavailable")

	network.Restore()
	var reply rig.Reply
	rig.Eventually(t, "the log is back", func() bool {
		reply = s.Refresh(app, tokens.Refresh)
		return reply.Status != 503
	})
	s.WantLive(app, reply.Tokens())
}

func TestTheLogHoldsNothingReadableOfASecretOrAPerson(t *testing.T) {
	rig.OnBothLogs(t, func(t *testing.T, s *rig.Site) {
		shop, user := s.Receiver(nil), s.User("ada")
		ada := s.SignedIn(user)
		tokens := ada.Grant(shop.App)
		s.Refresh(shop.App, tokens.Refresh).Tokens()
		s.Refresh(shop.App, tokens.Refresh).Want(400)
		s.Refresh(rig.App{App: shop.App.App, Secret: "a mistyped secret"}, tokens.Refresh).Want(401)
		s.API("", "POST", "/api/auth/login", rig.Object{"email": "typo@people.example", "password": "a mistyped password"}).Want(401)
		s.API("", "POST", "/api/auth/register", rig.Object{"email": "new@people.example", "password": "a new password", "name": "A Newcomer"}).Want(202)
		ada.Press(ada.Visit("/account"), "Save profile", "name", "Another Name", "picture", "https://pictures.example/ada").Want(200, "saved")
		s.Agent().Visit(s.Mail("new@people.example", 1).Link)
		shop.Await(1)
		hash := sha256.Sum256([]byte(shop.Secret))
		s.Secret("a mistyped secret", "a mistyped password", "a new password", "people.example", "A Newcomer", "Another Name", "pictures.example",
			"$argon2id", "Go-http-client", hex.EncodeToString(hash[:]), base64.StdEncoding.EncodeToString(hash[:])[:40], base64.URLEncoding.EncodeToString(hash[:])[:40])

		log := s.RawLog(t)
		records := rig.Must(log.ReadAll(t.Context(), 0, 1000))(t)
		records = append(records, rig.Must(log.ReadStream(t.Context(), "userkey-"+user.ID.String(), eventlog.NoStream))(t)...)
		var stored strings.Builder
		for _, r := range records {
			fmt.Fprintf(&stored, "%s %s %s %s\n", r.Stream, r.Type, r.Data, r.Metadata)
		}
		if leaked := s.Leaks(stored.String()); len(leaked) > 0 || !strings.Contains(stored.String(), "UserKeyCreated") {
			t.Errorf("the log contains %q:\n%s", leaked, &stored)
		}
	})
}
