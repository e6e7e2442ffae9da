// Package manage_test calls the management API as developers and admins do,
// and holds every route to its guard.
package manage_test

import (
	"net/http"
	"testing"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/e2e/rig"
)

func TestMain(m *testing.M) { rig.Main(m) }

// client calls the management API with one bearer.
type client struct {
	rig.User
	site   *rig.Site
	bearer string
}

func clientOf(s *rig.Site, user rig.User) client { return client{user, s, s.Login(user)} }

func (c client) send(method, route string, body ...rig.Object) rig.Reply {
	c.site.T.Helper()
	if len(body) == 0 {
		return c.site.API(c.bearer, method, route, nil)
	}
	return c.site.API(c.bearer, method, route, body[0])
}

func (c client) get(route string) rig.Reply { return c.send(http.MethodGet, route) }

func (c client) post(route string, body ...rig.Object) rig.Reply {
	return c.send(http.MethodPost, route, body...)
}

// register registers an ordinary app, with more settings laid over it.
func (c client) register(more rig.Object) rig.Reply {
	return c.post("/api/oauth/apps", withSettings(more))
}

func withSettings(more rig.Object) rig.Object {
	settings := rig.Object{"client_name": "Shop", "redirect_uris": []string{rig.Callback}}
	for name, value := range more {
		settings[name] = value
	}
	return settings
}

// appOf is the app in a reply that shows its secret.
func appOf(s *rig.Site, reply rig.Reply) rig.App {
	s.T.Helper()
	return rig.App{App: rig.Must(s.Node.Core.FindApp(s.T.Context(), reply.Field("id")))(s.T), Secret: reply.Field("client_secret")}
}

func mine(app rig.App) string   { return "/api/oauth/my-apps/" + app.ClientID }
func anyApp(app rig.App) string { return "/api/admin/apps/" + app.ID.String() }
func anyUser(u rig.User) string { return "/api/admin/users/" + u.ID.String() }

// machine returns an app and the token that it gets as itself.
func machine(s *rig.Site, scope string) (rig.App, string) {
	app := s.App(func(a *domain.AppSettings) {
		a.GrantTypes, a.Scopes = []string{domain.GrantClientCredentials}, domain.Scopes{scope}
	})
	return app, s.As(app, "/o/token", "grant_type", "client_credentials", "scope", scope).Tokens().Access
}
