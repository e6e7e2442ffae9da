package dialects_test

import (
	"strings"
	"testing"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/e2e/rig"
)

func TestAnOwnersWaiverWaitsForAnAdmin(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	boss := s.Staff("boss", domain.Admin)
	owner, admin := s.Login(s.User("owner")), s.Login(boss)
	register := func(name string, value any) rig.Reply {
		return s.API(owner, "POST", "/api/oauth/apps", rig.Object{"client_name": "Shop", "redirect_uris": []string{rig.Callback}, name: value})
	}
	for _, waiver := range []string{"pkce_replaces_secret", "secret_replaces_pkce", "refresh_without_secret"} {
		register(waiver, true).Want(201, `"status":"pending"`)
		id := register(waiver, false).Want(201, `"status":"approved"`).Field("id")
		change := func(name string, value any) rig.Reply {
			return s.API(owner, "PATCH", "/api/oauth/my-apps/"+id, rig.Object{name: value})
		}
		asked := change(waiver, true).Want(200, `"`+waiver+`":false`)
		rig.Equal(t, "the app and its request", asked.Field("status")+asked.Field("scope_request", "settings"), "approved["+waiver+"]")
		request := asked.Field("scope_request", "id")
		rig.Equal(t, "the request after a repeat", change(waiver, true).Field("scope_request", "id"), request)
		s.SignedIn(boss).Visit("/admin").Want(200, waiver+" Weaker")
		s.API(admin, "POST", "/api/admin/scope-requests/"+request+"/approve", nil).Want(200)
		change("client_name", "Store").Want(200, `"`+waiver+`":true`)
		change(waiver, false).Want(200, `"`+waiver+`":false`)

		// What an admin has read cannot be swapped for more.
		request = change(waiver, true).Field("scope_request", "id")
		s.API(owner, "PATCH", "/api/oauth/my-apps/"+id, rig.Object{"pkce_replaces_secret": true, "secret_replaces_pkce": true}).Want(200)
		s.API(admin, "POST", "/api/admin/scope-requests/"+request+"/approve", nil).Want(404)
		s.API(admin, "POST", "/api/admin/apps/"+id+"/approve", nil).Want(200, `"pkce_replaces_secret":false`)
	}
	register("preset", "buddo").Want(201, `"status":"pending"`, `"pkce_replaces_secret":true`, `"scope":"profile:read points:read"`)
	register("preset", "pxxl").Want(201, `"status":"approved"`)
	register("preset", "myspace").Want(422, "must be among standard, buddo")
}

func TestThePortalAndTheCommandLineOfferPresets(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	browser := s.SignedIn(s.User("owner"))
	link := browser.Visit("/developer/new").Find(`a[href$="preset=elixpo"]`).AttrOr("href", "")
	page := browser.Press(browser.Visit(link), "Register app", "client_name", "Shop", "redirect_uris", rig.Callback).Want(200, "waiting for an admin's approval")
	browser.Visit(page.Find(`a[href$="/quickstart"]`).AttrOr("href", "")).Want(200, "/oauth/authorize?", "/api/auth/token", "/api/auth/me", "refresh_token")

	s.Command("app", "create", "--name", "Shop", "--redirect-uri", rig.Callback, "--preset", "myspace").Fails("--preset must be among")
	made := s.Command("app", "create", "--name", "Shop", "--redirect-uri", rig.Callback, "--preset", "buddo", "--secret-replaces-pkce=false").JSON()
	rig.Equal(t, "the app", made.Field("token_endpoint")+made.Field("pkce_replaces_secret")+made.Field("secret_replaces_pkce"), s.Issuer+buddoToken+"truefalse")
	rig.Equal(t, "the changes in an export", s.Command("apply", "-").Input(s.Command("app", "export").Succeeds()).Succeeds(), "")
}

func TestAnOperatorTurnsDialectsOff(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	app := presetApp(s, "buddo")
	s.Values["GRANTLOG_DIALECTS_OFF"] = "Buddo, pxxl"
	s = s.AddNode()
	rig.Equal(t, "the error", s.Agent().Authorize(app, "scope", "profile:read").Location().Query().Get("error"), "invalid_scope")
	for route, status := range map[string]int{buddoAuthorize: 404, "/api/external/points": 404, "/auth/oauth/authorize": 404, "/oauth/authorize": 400} {
		s.Get(route).Want(status)
	}
	rig.Equal(t, "whether Buddo's scopes are offered", strings.Contains(s.Get("/api/info").Want(200).Body, "points:"), false)
}
