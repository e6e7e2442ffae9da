package forms_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/e2e/rig"
)

const (
	appsRoute = "/api/oauth/apps"
	shopJSON  = `{"client_name": "Shop", "redirect_uris": ["` + rig.Callback + `"]}`
)

func keyed(s *rig.Site, bearer, key, route, body string) rig.Reply {
	return s.Do(s.Request(http.MethodPost, route, body, "Authorization", "Bearer "+bearer, "Idempotency-Key", key))
}

func TestAnIdempotencyKeyActsOnce(t *testing.T) {
	rig.OnBothLogs(t, func(t *testing.T, s *rig.Site) {
		ada, nodes := s.User("ada"), []*rig.Site{s, s.AddNode()}
		bearer := s.Login(ada)
		replies, replayed := rig.AtOnce(8, func(i int) rig.Reply { return keyed(nodes[i%2], bearer, "one", appsRoute, shopJSON) }), 0
		for _, reply := range append(replies, keyed(s, s.Login(ada), `"one"`, appsRoute, shopJSON)) {
			rig.Equal(t, "the answer", reply.Want(201, "client_secret").Body, replies[0].Body)
			rig.Equal(t, "the request id", reply.Header.Get("X-Request-Id"), replies[0].Header.Get("X-Request-Id"))
			replayed += len(reply.Header.Values("Idempotent-Replayed"))
		}
		rig.Equal(t, "the number of replays", replayed, len(replies))
		keyed(s, bearer, "one", appsRoute, strings.Replace(shopJSON, "Shop", "Bazaar", 1)).Want(422, "Idempotency-Key", "another body")
		keyed(s, "not a token", "one", appsRoute, shopJSON).Want(401)
		keyed(s, bearer, strings.Repeat("k", 256), appsRoute, shopJSON).Want(400, "1 to 255")
		rig.Equal(t, "the number of apps", s.Count("AppRegistered"), 1)

		keyed(s, s.Login(s.User("bob")), "one", appsRoute, shopJSON).Want(201)
		keyed(s, bearer, "one", "/api/oauth/my-apps/"+replies[0].Field("id")+"/rotate-secret", "").Want(200, "client_secret")
		keyed(s, bearer, "two", appsRoute, "{}").Want(422, "client_name")
		keyed(s, bearer, "two", appsRoute, shopJSON).Want(201)
		s.Clock.Advance(time.Hour)
		keyed(s, s.Login(ada), "one", appsRoute, shopJSON).Want(201)
		rig.Equal(t, "the apps with another caller's, a corrected one and a late one", s.Count("AppRegistered"), 4)
	})
}

func TestAKeyedLoginIsNoWayAroundTheThrottle(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	ada := s.User("ada")
	login := func(password string) rig.Reply {
		return s.Do(s.Request(http.MethodPost, "/api/auth/login", `{"email": "`+ada.Email+`", "password": "`+password+`"}`, "Idempotency-Key", "1"))
	}
	first := login(ada.Password).Want(200)
	login("a guess").Want(401)
	rig.Equal(t, "the failures on record", s.Count("SignInFailed"), 1)
	rig.Equal(t, "a repeat's answer", login(ada.Password).Body, first.Body)
}

func TestARetryAfterA503GetsTheFirstOutcome(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	const route, body = "/api/admin/users", `{"email": "bea@people.example", "password": "long enough"}`
	bearer, slow := s.Login(s.Staff("root", domain.Admin)), impatient(s)

	release := s.HoldProjector()
	keyed(slow, bearer, "bea", route, body).Want(503, "not yet in effect")
	rig.Equal(t, "Retry-After", keyed(s, bearer, "bea", route, body).Want(409, "still being carried out").Header.Get("Retry-After"), "1")
	release()
	keyed(s, bearer, "bea", route, body).Want(201, "bea@people.example")
}
