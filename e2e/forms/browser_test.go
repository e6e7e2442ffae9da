package forms_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/e2e/rig"
	"github.com/grantlog/grantlog/internal/testkit/browsertest"
)

func slowBrowser(t *testing.T) *browsertest.Browser {
	b := browsertest.Open(t)
	b.Latency(200 * time.Millisecond)
	return b
}

func signIn(b *browsertest.Browser, user rig.User) {
	b.Fill("email", user.Email)
	b.Fill("password", user.Password)
	b.DoubleClick("Sign in")
}

// shown returns the text of the page that matches a pattern's group.
func shown(t *testing.T, b *browsertest.Browser, pattern string) string {
	t.Helper()
	found := regexp.MustCompile(pattern).FindStringSubmatch(b.Text())
	if found == nil {
		t.Fatalf("nothing matches %s in: %s", pattern, b.Text())
	}
	return found[1]
}

func TestADevelopersDoubleClicksInChromium(t *testing.T) {
	t.Parallel()
	const secretPattern = `(grantlog_cs_[\w-]+)`
	s, b := rig.Start(t), slowBrowser(t)
	b.Visit(s.URL + "/developer/new")
	signIn(b, s.User("ada"))
	rig.Equal(t, "the number of sessions", s.Count("SignedIn"), 1)

	b.Fill("client_name", "Shop")
	b.Fill("redirect_uris", rig.Callback)
	b.DoubleClick("Register app")
	rig.Equal(t, "the number of apps", s.Count("AppRegistered"), 1)
	overview, deployed := b.URL(), shown(t, b, secretPattern)
	app := rig.App{App: rig.Must(s.Node.Core.FindApp(t.Context(), shown(t, b, `Client ID (\S+)`)))(t)}

	b.Click("Rotate secret")
	b.Toggle("In 7 days")
	b.DoubleClick("Rotate secret")
	b.Expect("Secret 1 is valid until")
	b.Screenshot("secret-overlap")
	rig.Equal(t, "the number of rotations", s.Count("SecretRotated"), 1)
	rig.Equal(t, "whether both secrets work", secretWorks(s, app, deployed) && secretWorks(s, app, shown(t, b, secretPattern)), true)

	slow := impatient(s)
	b.Visit(strings.Replace(overview, s.URL, slow.URL, 1) + "/rotate")
	b.Screenshot("secret-second-rotation")
	release := s.HoldProjector()
	b.Toggle("In an hour")
	b.DoubleClick("Rotate secret")
	b.Expect("not yet in effect")
	b.Screenshot("secret-late")
	newest := shown(t, b, secretPattern)

	b.DoubleClick("Sign out")
	b.Expect("This is taking longer than usual")
	b.Screenshot("form-running")
	release()
	b.Click("Check again")
	b.Expect("You are signed out.")
	rig.Equal(t, "whether the first and third secrets work", secretWorks(s, app, deployed) && secretWorks(s, app, newest), true)
}

func TestADoubleClickOnAllowThatReachesASlowAppTwiceInChromium(t *testing.T) {
	t.Parallel()
	s, b := rig.Start(t), slowBrowser(t)
	codes, reached := make(chan string, 2), make(chan struct{})
	callback := http.NewServeMux()
	callback.HandleFunc("/callback", func(w http.ResponseWriter, r *http.Request) {
		if codes <- r.FormValue("code"); len(codes) == 1 {
			close(reached)
			<-r.Context().Done()
		}
		fmt.Fprint(w, `<link rel="icon" href="data:,">Welcome`)
	})
	shop := httptest.NewServer(callback)
	t.Cleanup(func() { shop.CloseClientConnections(); shop.Close() })
	app := s.App(func(a *domain.AppSettings) { a.RedirectURIs = []string{shop.URL + "/callback"} })

	b.Visit(s.URL + "/o/authorization?" + rig.AuthorizationQuery(app))
	signIn(b, s.User("ada"))
	b.ClickAgainWhen("Allow", reached)
	b.Await("Welcome")
	first, second := s.Exchange(app, <-codes).Tokens(), s.Exchange(app, <-codes).Tokens()
	s.WantLive(app, first)
	s.WantLive(app, second)
}

func TestAPersonsDoubleClicksInChromium(t *testing.T) {
	t.Parallel()
	s, b := rig.Start(t), slowBrowser(t)
	ada := s.User("ada")
	b.Visit(s.URL + "/reset")
	b.Fill("email", ada.Email)
	b.DoubleClick("Send the link")
	rig.Equal(t, "the number of links", s.Count("LinkRequested"), 1)
	b.Visit(s.Mail(ada.Email, 1).Link)
	b.Fill("password", newPassword)
	b.DoubleClick("Save and continue")
	b.Expect("Your password is set.", ada.Email)

	b.Toggle("Change your password")
	b.Fill("current_password", newPassword)
	b.Fill("password", ada.Password)
	b.DoubleClick("Change password")
	b.Expect("Your password is changed")

	b.Click("Set up an app")
	b.Fill("code", codeFor(s, shown(t, b, `((?:[A-Z2-7]{4} ){7}[A-Z2-7]{4})`)))
	b.DoubleClick("Turn on")
	b.Expect("Your recovery codes")
	code := shown(t, b, `\b([a-z2-7]{4}-[a-z2-7]{4}-[a-z2-7]+)\b`)
	b.Click("Continue")
	b.DoubleClick("Sign out")
	b.Expect("You are signed out.")

	signIn(b, ada)
	b.Fill("code", code)
	b.DoubleClick("Continue")
	b.Expect(ada.Email, "9 left")
}
