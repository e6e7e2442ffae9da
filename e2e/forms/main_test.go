// Package forms_test sends forms and API calls more than once, as a double click,
// a retry or a forgotten tab does.
package forms_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/pquerna/otp/totp"

	"github.com/grantlog/grantlog/cli/settings"
	"github.com/grantlog/grantlog/e2e/rig"
)

func TestMain(m *testing.M) { rig.Main(m) }

const newPassword = "a password that is new"

// impatient is a node that stops waiting for the read models almost at once.
func impatient(s *rig.Site) *rig.Site {
	s.Values[settings.VisibilityWait.Name] = "30ms"
	return s.AddNode()
}

// appOf registers an app that belongs to a user.
func appOf(s *rig.Site, owner rig.User, members rig.Object) rig.App {
	s.T.Helper()
	members["client_name"], members["redirect_uris"] = "Shop", []string{rig.Callback}
	made := s.API(s.Login(owner), http.MethodPost, "/api/oauth/apps", members).Want(201)
	return rig.App{App: rig.Must(s.Node.Core.FindApp(s.T.Context(), made.Field("id")))(s.T), Secret: made.Field("client_secret")}
}

func secretWorks(s *rig.Site, app rig.App, secret string) bool {
	app.Secret = secret
	return s.As(app, "/o/introspect", "token", "any").Status == http.StatusOK
}

func codeFor(s *rig.Site, spacedSecret string) string {
	return rig.Must(totp.GenerateCode(strings.ReplaceAll(spacedSecret, " ", ""), s.Clock.Now()))(s.T)
}

// enrol sets up an authenticator app, and returns the recovery codes.
func enrol(a *rig.Agent) []string {
	a.T.Helper()
	offer := a.Visit("/second-factor/new?kind=totp")
	codes := a.Press(offer, "Turn on", "code", codeFor(a.Site, offer.Find("#totp-secret").Text())).Want(200, "Your recovery codes")
	return strings.Fields(codes.Find("#recovery-codes").Text())
}

// unheard sends a form whose answer, with its cookies, never reaches the browser.
func unheard(a *rig.Agent, page rig.Reply, label string, typed ...string) rig.Reply {
	a.T.Helper()
	request := a.Submission(page, label, typed...)
	for _, cookie := range a.Cookies() {
		request.AddCookie(cookie)
	}
	return a.Site.Do(request)
}

// servedBy has a page's forms go to another node.
func servedBy(node *rig.Site, page rig.Reply) rig.Reply {
	moved := *page.URL
	moved.Host = node.Request(http.MethodGet, "/", "").URL.Host
	page.URL = &moved
	return page
}
