//go:build releases

package releases_test

import (
	"crypto/rand"
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"syscall"
	"testing"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/e2e/rig"
)

// prepare makes empty stores. Requests go to each node's own address, so the issuer's serves nothing.
func prepare(t testing.TB, log rig.Log, settings ...string) *rig.Installation {
	issuer := httptest.NewServer(http.NotFoundHandler())
	t.Cleanup(issuer.Close)
	return rig.Prepare(t, log, issuer.URL, settings...)
}

func stop(t testing.TB, node *rig.Process) {
	t.Helper()
	rig.Equal(t, "the node's exit code", node.Signal(syscall.SIGTERM).Wait(), 0)
}

// administrator sets scenes through a node's API, so that the release under test writes every event.
type administrator struct {
	*rig.Site
	user   rig.User
	bearer string
}

func person(s *rig.Site, name string) rig.User {
	u := rig.User{Email: strings.ToLower(name) + "@people.example", Name: "Person " + name, Password: rand.Text()}
	s.Secret(u.Email, u.Name, u.Password)
	return u
}

func newAdministrator(s *rig.Site, name string) administrator {
	root := person(s, name)
	root.ID = uuid.MustParse(s.Command("user", "create", "--email", root.Email, "--password-stdin", "--admin").Input(root.Password + "\n").JSON().Field("id"))
	return administrator{Site: s, user: root, bearer: s.Login(root)}
}

// on is the same login, used at another node.
func (a administrator) on(s *rig.Site) administrator {
	a.Site = s
	return a
}

func (a administrator) call(method, route string, body any) rig.Reply {
	a.T.Helper()
	return a.API(a.bearer, method, route, body)
}

func (a administrator) newUser(name string) rig.User {
	a.T.Helper()
	u := person(a.Site, name)
	made := a.call("POST", "/api/admin/users", rig.Object{"email": u.Email, "name": u.Name, "password": u.Password, "email_verified": true})
	u.ID = uuid.MustParse(made.Want(201).Field("id"))
	return u
}

const deviceGrant = "urn:ietf:params:oauth:grant-type:device_code"

func (a administrator) newApp(changes rig.Object) rig.App {
	a.T.Helper()
	settings := rig.Object{"client_name": "Shop", "redirect_uris": []string{rig.Callback},
		"grant_types": []string{"authorization_code", "refresh_token", "client_credentials", deviceGrant}}
	maps.Copy(settings, changes)
	return appIn(a.call("POST", "/api/admin/apps", settings))
}

func appIn(made rig.Reply) (app rig.App) {
	made.Want(201)
	app.ID, app.ClientID, app.Secret = uuid.MustParse(made.Field("id")), made.Field("client_id"), made.Field("client_secret")
	app.RedirectURIs = []string{rig.Callback}
	return app
}

func (a administrator) removeConsent(u rig.User, app rig.App) {
	a.T.Helper()
	a.call("DELETE", "/api/admin/users/"+u.ID.String()+"/connected-apps/"+app.ClientID, nil).Want(204)
}

func (a administrator) deliveryStatuses(app rig.App) (statuses []string) {
	a.T.Helper()
	for cursor := ""; ; {
		var page struct {
			Items []struct{ Status string }
			Next  string
		}
		a.call("GET", "/api/admin/apps/"+app.ClientID+"/deliveries?"+rig.Form("limit", "200", "cursor", cursor).Encode(), nil).Want(200).Into(&page)
		for _, item := range page.Items {
			statuses = append(statuses, item.Status)
		}
		if cursor = page.Next; cursor == "" {
			return statuses
		}
	}
}

// servedBy makes a page's forms and links lead to another node, as a load balancer would.
func servedBy(s *rig.Site, page rig.Reply) rig.Reply {
	page.URL = rig.Must(url.Parse(s.URL + page.URL.RequestURI()))(s.T)
	return page
}

func signedIn(browser *rig.Agent) bool {
	browser.T.Helper()
	return browser.Visit("/account").Want(200).URL.Path == "/account"
}

func codeIn(redirect rig.Reply) string { return redirect.Location().Query().Get("code") }

func follow(browser *rig.Agent, page rig.Reply, text string) rig.Reply {
	browser.T.Helper()
	href := page.Find(fmt.Sprintf("a:contains(%q)", text)).AttrOr("href", "")
	if !strings.HasPrefix(href, "/") {
		browser.T.Fatalf("want a link %q, but %s", text, page)
	}
	return browser.Visit(href)
}
