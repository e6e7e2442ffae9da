package manage_test

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/e2e/rig"
)

func TestEveryAdminActionNamesItsActorAndReason(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	root, dev, reader := s.Staff("root", domain.Admin), clientOf(s, s.User("dev")), clientOf(s, s.Staff("reader", domain.Auditor))
	robot, token := machine(s, domain.ScopeAdmin)
	for kind, actor := range map[string]struct {
		client
		id uuid.UUID
	}{"user": {clientOf(s, root), root.ID}, "app": {client{site: s, bearer: token}, robot.ID}} {
		act := func(method, route string, body rig.Object) {
			t.Helper()
			head := rig.Must(s.Node.Journal.Head(t.Context()))(t)
			body["reason"] = "ticket " + route
			reply, caused := actor.send(method, route, body), 0
			trail := reader.get(fmt.Sprint("/api/admin/audit?cursor=", head)).Want(200)
			for i := 0; trail.Field("items", i) != ""; i++ {
				field := func(name string) string { return trail.Field("items", i, name) }
				if field("request_id") == reply.Header.Get("X-Request-Id") {
					caused++
					rig.Equal(t, "who caused "+field("type"), fmt.Sprintln(field("actor"), field("actor_id"), field("reason")), fmt.Sprintln(kind, actor.id, body["reason"]))
				}
			}
			if caused == 0 {
				t.Errorf("no event: %s", reply)
			}
		}
		const post, put, patch, remove = http.MethodPost, http.MethodPut, http.MethodPatch, http.MethodDelete

		scope := "scope-of-" + kind
		act(post, "/api/admin/scopes", rig.Object{"name": scope, "description": "Do it"})
		act(patch, "/api/admin/scopes/"+scope, rig.Object{"needs_approval": true})

		app := appOf(s, dev.register(rig.Object{"scope": "openid email offline_access " + scope}))
		act(post, "/api/admin/apps", withSettings(nil))
		for _, action := range []string{"/reject", "/suspend", "/approve", "/rotate-secret"} {
			act(post, anyApp(app)+action, rig.Object{})
		}
		for _, verdict := range []string{"/reject", "/approve"} {
			request := dev.post(mine(app)+"/scope-request", rig.Object{"scopes": "key", "reason": "to sign"}).Field("id")
			act(post, "/api/admin/scope-requests/"+request+verdict, rig.Object{})
		}

		person := s.User("seen-by-" + kind)
		s.SignedIn(person).Code(app)
		act(post, "/api/admin/users", rig.Object{"email": kind + "@people.example", "password": "long enough"})
		act(remove, anyUser(person)+"/connected-apps/"+app.ClientID, rig.Object{})
		act(put, anyUser(person)+"/role", rig.Object{"role": "auditor"})
		act(post, anyUser(person)+"/disable", rig.Object{})
		act(post, anyUser(person)+"/enable", rig.Object{})
		act(remove, anyUser(person), rig.Object{})

		hooked := s.Receiver(nil).App
		act(post, anyApp(hooked)+"/test-webhook", rig.Object{})
		act(post, anyApp(hooked)+"/deliveries/redeliver", rig.Object{})
		act(patch, anyApp(app), rig.Object{"first_party": true})
		act(remove, anyApp(app), rig.Object{})
	}
}
