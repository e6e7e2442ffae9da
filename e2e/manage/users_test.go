package manage_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/e2e/rig"
)

func setRole(by client, of rig.User, role string) rig.Reply {
	return by.send(http.MethodPut, anyUser(of)+"/role", rig.Object{"role": role})
}

func TestTheLifeOfAnAccount(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	boss, app, ada := clientOf(s, s.Staff("root", domain.Admin)), s.App(nil), rig.User{Email: "ada@people.example", Password: "long enough"}
	account := rig.Object{"email": " Ada@People.example ", "password": ada.Password, "name": "Ada", "email_verified": true}
	route := "/api/admin/users/" + boss.post("/api/admin/users", account).Want(201, ada.Email).Field("id")
	boss.post("/api/admin/users", account).Want(409)
	boss.post("/api/admin/users", rig.Object{"email": "ada", "password": "short"}).Want(422, `"email"`, `"password"`)
	boss.get("/api/admin/users/ADA@people.example").Want(200, "Ada")

	self, tokens := clientOf(s, ada), s.SignedIn(ada).Grant(app)
	self.get("/api/user/connected-apps").Want(200, app.ClientID, "offline_access")
	self.send(http.MethodDelete, "/api/user/connected-apps/"+app.ClientID).Want(204)
	s.WantDead(app, tokens)

	tokens = s.SignedIn(ada).Grant(app)
	boss.post(route+"/disable").Want(200, `"disabled"`)
	s.API("", http.MethodPost, "/api/auth/login", account).Want(403, "disabled")
	boss.post(route+"/enable").Want(200, `"active"`)
	self.get("/api/user").Want(401)
	s.WantDead(app, tokens)

	self = clientOf(s, ada)
	self.post("/api/auth/logout").Want(204)
	self.post("/api/auth/logout").Want(204)
	self.get("/api/user").Want(401)

	boss.send(http.MethodDelete, route).Want(204)
	boss.send(http.MethodDelete, route).Want(204)
	boss.get(route).Want(404)
	boss.post("/api/admin/users", account).Want(201)

	s.Clock.Advance(time.Hour)
	boss.get("/api/user").Want(401, "expired")
}

func TestTheLastAdminStays(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	first, second := clientOf(s, s.Staff("first", domain.Admin)), clientOf(s, s.User("second"))
	setRole(first, first.User, "none").Want(409, "last admin")
	setRole(first, first.User, "auditor").Want(409, "last admin")
	first.post(anyUser(first.User)+"/disable").Want(409, "last admin")
	first.send(http.MethodDelete, anyUser(first.User)).Want(409, "last admin")
	setRole(first, second.User, "owner").Want(422)

	// A role counts at once, for a login token from before it too.
	setRole(first, second.User, "admin").Want(200, `"admin"`)
	second.get("/api/admin/users").Want(200)

	both := []client{first, second}
	rig.AtOnce(2, func(i int) rig.Reply { return setRole(both[i], both[1-i].User, "none") })
	rig.Equal(t, "the sum of the two admins' statuses", first.get("/api/admin/users").Status+second.get("/api/admin/users").Status, 200+403)
}

func TestAnAdminClientLosesItsPowerWithItsScope(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	app, token := machine(s, domain.ScopeAdmin)
	robot := client{site: s, bearer: token}
	robot.send(http.MethodPatch, anyApp(app), rig.Object{"scope": "profile"}).Want(200)
	robot.get("/api/admin/users").Want(403, "scope=grantlog:admin")
}
