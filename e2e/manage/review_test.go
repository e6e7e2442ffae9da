package manage_test

import (
	"net/http"
	"testing"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/e2e/rig"
)

func TestWhatAdminsDecide(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	ada, root := s.User("ada"), s.Staff("root", domain.Admin)
	clientOf(s, root).post("/api/admin/scopes", rig.Object{"name": "pay", "description": "Spend your money", "needs_approval": true}).Want(201)
	for name, test := range map[string]func(s *rig.Site, dev, boss client){
		"an app with a guarded scope waits":       reviewApp,
		"a scope request waits":                   requestScope,
		"a deprecated scope stays with its grant": deprecateScope,
		"an app brings its credentials":           importApp,
		"a first-party app is an admin's":         firstParty,
	} {
		t.Run(name, func(t *testing.T) { test(s.For(t), clientOf(s.For(t), ada), clientOf(s.For(t), root)) })
	}
}

func reviewApp(s *rig.Site, dev, boss client) {
	app, browser := appOf(s, dev.register(rig.Object{"scope": "openid email offline_access pay"}).Want(201, `"pending"`)), s.SignedIn(dev.User)
	browser.Authorize(app).Want(403)
	boss.get("/api/admin/apps?status=pending").Want(200, app.ClientID)

	boss.post(anyApp(app)+"/reject", rig.Object{"reason": "say what it is for"}).Want(200)
	dev.get(mine(app)).Want(200, `"rejected"`, "say what it is for")
	dev.send(http.MethodPatch, mine(app), rig.Object{"client_name": "Till", "status": "approved"}).Want(200, `"pending"`)

	boss.post(anyApp(app)+"/approve").Want(200, `"approved"`)
	tokens := browser.Grant(app)
	boss.post(anyApp(app) + "/reject").Want(409)

	boss.post(anyApp(app)+"/suspend").Want(200, `"suspended"`)
	dev.send(http.MethodPatch, mine(app), rig.Object{"client_name": "Sorry"}).Want(200, `"suspended"`)
	browser.Authorize(app).Want(403)
	s.UserInfo(tokens.Access).Want(401)
	boss.post(anyApp(app) + "/approve").Want(200)
	s.WantDead(app, tokens)
	s.WantLive(app, browser.Grant(app))
}

func requestScope(s *rig.Site, dev, boss client) {
	app, browser := appOf(s, dev.register(nil)), s.SignedIn(dev.User)
	ask := func() string {
		id := dev.post(mine(app)+"/scope-request", rig.Object{"scopes": []string{"pay"}, "reason": "for the till"}).Want(202, `"pending"`).Field("id")
		return "/api/admin/scope-requests/" + id
	}
	dev.send(http.MethodPatch, mine(app), rig.Object{"scope": "openid pay"}).Want(422, "scope request")
	dev.post(mine(app)+"/scope-request", rig.Object{"scopes": "unknown"}).Want(422, `"scopes"`, `"reason"`)

	replaced, refused := ask(), ask()
	boss.get("/api/admin/scope-requests").Want(200, app.ClientID, "for the till")
	boss.post(replaced + "/approve").Want(404)
	boss.post(refused+"/reject", rig.Object{"reason": "not yet"}).Want(200)
	boss.post(refused + "/approve").Want(409)
	dev.get(mine(app)).Want(200, "not yet")
	rig.Equal(s.T, "the error", browser.Authorize(app, "scope", "pay").Location().Query().Get("error"), "invalid_scope")

	boss.post(ask()+"/approve").Want(200, `"approved"`)
	browser.Authorize(app, "scope", "pay").Want(200, "Spend your money")
	rig.Equal(s.T, "the scope", browser.Grant(app, "scope", "pay").Scope, "pay")
}

func deprecateScope(s *rig.Site, dev, boss client) {
	boss.post("/api/admin/scopes", rig.Object{"name": "fax/send", "description": "Send a fax"}).Want(201)
	boss.post("/api/admin/scopes", rig.Object{"name": "fax/send", "description": "Something else"}).Want(409)
	settings := rig.Object{"scope": "fax/send offline_access"}
	app, browser := appOf(s, dev.register(settings).Want(201, `"approved"`)), s.SignedIn(dev.User)
	tokens := browser.Grant(app, "scope", "fax/send offline_access")

	boss.send(http.MethodPatch, "/api/admin/scopes/fax%2Fsend", rig.Object{"deprecated": true}).Want(200, "Send a fax")
	s.Refresh(app, tokens.Refresh).Want(200, "fax/send")
	rig.Equal(s.T, "the error", browser.Authorize(app, "scope", "fax/send").Location().Query().Get("error"), "invalid_scope")
	dev.register(settings).Want(422, "deprecated")
}

func importApp(s *rig.Site, dev, boss client) {
	settings := withSettings(rig.Object{"client_id": "old/shop", "client_secret": "a secret: from elsewhere"})
	app := appOf(s, boss.post("/api/admin/apps", settings).Want(201, `"approved"`))
	s.WantLive(app, s.SignedIn(dev.User).Grant(app))
	boss.get("/api/admin/apps/old%2Fshop").Want(200, app.ID.String())
	boss.post("/api/admin/apps", settings).Want(409)
}

func firstParty(s *rig.Site, dev, boss client) {
	app := appOf(s, dev.register(nil))
	dev.send(http.MethodPatch, mine(app), rig.Object{"first_party": true}).Want(403)
	boss.send(http.MethodPatch, anyApp(app), rig.Object{"first_party": true}).Want(200)
	s.SignedIn(dev.User).Authorize(app).Want(302)
	dev.send(http.MethodPatch, mine(app), rig.Object{"redirect_uris": []string{"https://other.example/"}}).Want(403)
}

func TestTheOperatorCanReviewEveryApp(t *testing.T) {
	t.Parallel()
	s := rig.Start(t, "GRANTLOG_REVIEW_ALL_APPS", "true")
	clientOf(s, s.User("dev")).register(nil).Want(201, `"pending"`)
}
