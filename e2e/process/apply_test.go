package process_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/grantlog/grantlog/e2e/rig"
)

const manifest = `scopes:
  - name: orders:read
    description: See your orders
    needs_approval: true
  - name: orders:legacy
    description: The old orders API
    deprecated: true
apps:
  - client_id: kiosk
    client_name: Kiosk
    redirect_uris: [https://shop.example/callback]
    scope: [openid, orders:legacy]
    client_secret_file: kiosk.secret
  - client_id: shop
    client_name: Shop
    redirect_uris:
      - https://shop.example/callback
    scope: openid orders:read
    access_token_seconds: 60
`

func TestApplyIsRepeatableAndExportMovesItToAnotherServer(t *testing.T) {
	t.Parallel()
	s, dir := rig.Start(t), t.TempDir()
	file := filepath.Join(dir, "grantlog.yaml")
	rig.Check(t, os.WriteFile(file, []byte(manifest), 0o600))
	rig.Check(t, os.WriteFile(filepath.Join(dir, "kiosk.secret"), []byte("the kiosk's secret\n"), 0o600))
	before := len(s.Events())

	planned := s.Command("apply", file, "--dry-run").Succeeds()
	rig.Equal(t, "the events after a dry run", len(s.Events()), before)
	rig.Equal(t, "the exit code on drift", s.Command("apply", file, "--dry-run", "--exit-code").Start().Wait(), 2)
	s.Command("apply", file, "--exit-code").Fails("needs --dry-run")
	made, secret, _ := strings.Cut(s.Command("apply", file).Succeeds(), "  + secret, shown this once: ")
	secret, rest, _ := strings.Cut(secret, "\n")
	rig.Equal(t, "what was done", made+rest, planned)
	for id, secret := range map[string]string{"shop": secret, "kiosk": "the kiosk's secret"} {
		s.PostForm("/o/introspect", rig.Form("token", "x", "client_id", id, "client_secret", secret)).Want(200)
	}
	s.Command("apply", file, "--dry-run", "--exit-code").Succeeds()
	rig.Equal(t, "a repeat", s.Command("apply", file).Succeeds(), "")

	edited := strings.NewReplacer("client_name: Shop", "client_name: Store", "    access_token_seconds: 60\n", "").Replace(manifest)
	rig.Equal(t, "the difference", s.Command("apply", "-").Input(edited).Succeeds(),
		"update app shop\n  - client_name: Shop\n  + client_name: Store\n  - access_token_seconds: 60\n")

	exported, other := s.Command("app", "export").Succeeds(), rig.Start(t)
	rig.Equal(t, "applying the export", s.Command("apply", "-").Input(exported).Succeeds(), "")
	other.Command("apply", "-").Input(exported).Succeeds()
	rig.Equal(t, "the other server's export", other.Command("app", "export").Succeeds(), exported)
}

func TestExportVouchesForNoAppThatRegisteredItself(t *testing.T) {
	t.Parallel()
	s := rig.Start(t, "GRANTLOG_OPEN_REGISTRATION", "true")
	ours := s.App(nil).ClientID
	stranger := s.API("", "POST", "/o/register", rig.Object{"client_name": "Stranger", "redirect_uris": []string{rig.Callback}}).Want(201).Field("client_id")
	all := s.Command("app", "export").JSON()
	rig.Equal(t, "the apps", all.Field("apps", 0, "client_id")+all.Field("apps", 1, "client_id"), ours)
	rig.Equal(t, "the one that is named", s.Command("app", "export", stranger).JSON().Field("apps", 0, "client_id"), stranger)
}

func TestApplyChangesNothingUnlessTheWholeFileIsGood(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	s.Command("user", "import", "-").Input("email,sub\nada@old.example,ada\n").Succeeds()
	before := len(s.Events())
	good := strings.Replace(manifest, "    client_secret_file: kiosk.secret\n", "", 1)
	for _, c := range []struct{ old, new, says string }{
		{"openid orders:read", "openid orders:write", "-:13: scope names orders:write"},
		{"access_token_seconds", "token_seconds", `-:13: unknown field "token_seconds"`},
		{"access_token_seconds: 60", "client_secret: hunter2hunter2", "client_secret_file"},
		{"client_id: shop", "client_id: kiosk", "app kiosk is also at -:9"},
		{"client_id: shop", "client_id: [42]", "client_id must be a string"},
		{"client_id: shop", "client_id: ada", "-:13: this client_id is or was in use"},
		{"apps:", "app:", `unknown key "app"`},
		{"  - client_id: shop", "\t- client_id: shop", "not valid YAML"},
	} {
		s.Command("apply", "-").Input(strings.Replace(good, c.old, c.new, 1)).Fails(c.says)
	}
	rig.Equal(t, "the events", len(s.Events()), before)
}

func TestApplyReadsYAMLAsItsAuthorMeantIt(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	s.Command("apply", "-").Input(`
scopes:
  - name: orders
    description: >
      See your
      orders
apps:
  - {client_id: 007, client_name: 2024-01-01, first_party: yes, access_token_seconds: 1, redirect_uris: [https://shop.example/], jwks: {keys: [{kty: EC}]}}
`).Succeeds()
	exported := s.Command("app", "export").JSON()
	rig.Equal(t, "the values", fmt.Sprint([]string{exported.Field("scopes", 0, "description"), exported.Field("apps", 0, "client_id"), exported.Field("apps", 0, "client_name"),
		exported.Field("apps", 0, "first_party"), exported.Field("apps", 0, "jwks", "keys", 0, "kty")}), "[See your orders 007 2024-01-01 true EC]")
	rig.Equal(t, "the changes in an export", s.Command("apply", "-").Input(exported.Body).Succeeds(), "")
}
