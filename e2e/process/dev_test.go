package process_test

import (
	"maps"
	"net"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/grantlog/grantlog/cli/settings"
	"github.com/grantlog/grantlog/e2e/rig"
	"github.com/grantlog/grantlog/internal/testkit/browsertest"
	"github.com/grantlog/grantlog/internal/testkit/esdbtest"
)

func TestANewcomerSeesTokensEventsAndAWebhook(t *testing.T) {
	t.Parallel()
	dev := rig.StartDev(t, t.TempDir(), nil)
	b := browsertest.Open(t)
	b.Visit(dev.Process.Await(`Open\s+(http://\S+)`))
	b.Click("Sign in with Grantlog")
	b.Expect(dev.User.Email, dev.User.Password)
	signInPage := b.URL()
	dev.SignedIn(dev.Admin) // Someone else, whose events the demo must not show, now or later.
	b.Visit(dev.URL + "/demo/")
	rig.Equal(t, "whether a visitor who is not signed in sees events", strings.Contains(b.Text(), "Events appended"), false)
	b.Visit(signInPage)
	b.Fill("email", dev.User.Email)
	b.Fill("password", dev.User.Password)
	b.Click("Sign in")
	b.Click("Allow")
	b.Expect("You are signed in", "ID token", "grantlog_rt_", "SignedIn", "ConsentGranted", "CodeIssued", "CodeExchanged")
	rig.Eventually(t, "the demo shows the webhook", func() bool {
		b.Visit(b.URL())
		return strings.Contains(b.Text(), "oauth.authorized signature verified")
	})
	rig.Equal(t, "the sign-ins that the demo shows", strings.Count(b.Text(), "SignedIn"), 1)
	b.Screenshot("demo")

	b.Click("Refresh the tokens")
	b.Expect("RefreshRotated")
	b.Click("Use the spent refresh token again")
	b.Expect("invalid_grant", "ReuseDetected", "These tokens no longer work")

	b.Click("Sign in with Grantlog")
	b.Click("Revoke the grant")
	b.Expect("GrantRevoked", "These tokens no longer work")

	b.Visit(dev.URL + "/signup")
	b.Fill("email", "newcomer@people.example")
	b.Fill("password", "a password of my own")
	b.Click("Create account")
	b.Click("Open the link")
	b.Expect("Your email address is verified")
	b.Click("Inbox")
	b.Expect("To newcomer@people.example")
	b.Screenshot("inbox")
}

func TestDevKeepsItsDataAndRecoversFromAKill(t *testing.T) {
	t.Parallel()
	dir := filepath.Join(t.TempDir(), "a folder", "that is new")
	first := rig.StartDev(t, dir, nil)
	rig.Equal(t, "the mode of dev.json", rig.Must(os.Stat(filepath.Join(dir, "dev.json")))(t).Mode().Perm(), 0o600)
	tokens := first.SignedIn(first.User).Grant(first.App)
	rig.Command(t, nil, "dev", "--data", dir, "--listen", "127.0.0.1:0").Fails("another `grantlog dev`", "--data")
	made := rig.Command(t, nil, "user", "create", "--data", dir, "--email", "ada@people.example").JSON()
	rebound := first.Request("GET", "/signin", "")
	rebound.Host = "rebound.example"
	first.Do(rebound).Want(421)

	first.Process.Signal(syscall.SIGKILL).Wait()
	second := rig.StartDev(t, dir, nil)

	second.Refresh(second.App, tokens.Refresh).Tokens()
	second.SignedIn(rig.User{Email: "ada@people.example", Password: made.Field("password")}).Grant(second.App)
	second.API(second.Login(second.Admin), "GET", "/api/admin/users", nil).Want(200)

	rig.Equal(t, "the exit code", second.Process.Signal(syscall.SIGINT).Wait(), 0)
	if conn, err := net.Dial("tcp", rig.Must(url.Parse(second.Env.Get(settings.DatabaseURL)))(t).Host); err == nil {
		conn.Close()
		t.Error("Postgres is still running")
	}
	rig.Equal(t, "the user, with dev stopped", rig.Command(t, nil, "user", "show", "ada@people.example", "--data", dir).JSON().Field("id"), made.Field("id"))
}

func TestServeJoinsADevInstanceButNeverMakesItPublic(t *testing.T) {
	t.Parallel()
	store, prefix := esdbtest.Store(t)
	dev := rig.StartDev(t, t.TempDir(), settings.Values{settings.EventStoreURL.Name: store, settings.StreamPrefix.Name: prefix})
	rig.Equal(t, "the log in dev.json", dev.Env.Get(settings.EventStoreURL), store)

	joined := dev.At("http://" + rig.Command(t, dev.Env, "serve", "--listen", "127.0.0.1:0").Start().Await(`"listen":"([^"]+)"`))
	joined.Exchange(dev.App, dev.SignedIn(dev.User).Code(dev.App)).Tokens()

	public := maps.Clone(dev.Env)
	public[settings.Issuer.Name] = "https://id.example.com"
	rig.Command(t, public, "serve", "--listen", "127.0.0.1:0").Fails("demo accounts", "loopback")

	sameLog := settings.Values{settings.EventStoreURL.Name: store, settings.StreamPrefix.Name: prefix}
	rig.Command(t, sameLog, "dev", "--listen", "127.0.0.1:0").Fails("does not open", "secrets.json", settings.StreamPrefix.Name)
}
