package oauth_test

import (
	"testing"
	"time"

	"github.com/grantlog/grantlog/cli/settings"
	"github.com/grantlog/grantlog/e2e/rig"
	"github.com/grantlog/grantlog/projections/core"
)

// impatient is a node that answers 503 as soon as a change is not visible. On a busy machine it
// may do so for one that is, so a test wants no other answer from a command of that node.
func impatient(s *rig.Site) *rig.Site {
	s.Values[settings.VisibilityWait.Name] = "30ms"
	return s.AddNode()
}

func wantUnacknowledged(t *testing.T, reply rig.Reply) {
	t.Helper()
	rig.Equal(t, "Retry-After", reply.Want(503, "not yet in effect").Header.Get("Retry-After"), "1")
}

func TestTokensWorkWhileTheProjectorIsHeldBack(t *testing.T) {
	rig.OnBothLogs(t, func(t *testing.T, s *rig.Site) {
		other, app, ada := s.AddNode(), s.App(nil), s.SignedIn(s.User("ada"))
		ada.Code(app)
		s.HoldProjector()

		first := other.Exchange(app, ada.Code(app)).Tokens()
		second := s.Refresh(app, first.Refresh).Tokens()
		third := other.Refresh(app, second.Refresh).Tokens()

		s.WantLive(app, third)
		other.UserInfo(third.Access).Want(200, "ada@")
		rig.Equal(t, "whether a spent refresh token is active", s.Active(app, second.Refresh), false)
	})
}

func TestARowThatIsBehindItsTokenDecidesNothing(t *testing.T) {
	rig.OnBothLogs(t, func(t *testing.T, s *rig.Site) {
		app := s.App(nil)
		first := s.SignedIn(s.User("ada")).Grant(app)
		s.HoldProjector()

		second := s.Refresh(app, first.Refresh).Tokens()

		rig.Equal(t, "whether the token that the row still shows is active", s.Active(app, first.Refresh), false)
		s.WantLive(app, s.Refresh(app, second.Refresh).Tokens())
	})
}

func TestARevocationIsAcknowledgedOnlyOnceItIsVisible(t *testing.T) {
	rig.OnBothLogs(t, func(t *testing.T, s *rig.Site) {
		other := s.AddNode()
		hasty, app, admin := impatient(s), s.App(nil), s.Login(s.Staff("root", "admin"))
		type scene struct {
			user   rig.User
			bearer string
			tokens rig.Tokens
		}
		for name, revoke := range map[string]func(*rig.Site, scene) rig.Reply{
			"token": func(n *rig.Site, c scene) rig.Reply { return n.Revoke(app, c.tokens.Refresh) },
			"consent": func(n *rig.Site, c scene) rig.Reply {
				return n.API(c.bearer, "DELETE", "/api/user/connected-apps/"+app.ID.String(), nil)
			},
			"account": func(n *rig.Site, c scene) rig.Reply {
				return n.API(admin, "POST", "/api/admin/users/"+c.user.ID.String()+"/disable", nil)
			},
		} {
			user := s.User(name)
			browser := s.SignedIn(user)
			c := scene{user, s.Login(user), browser.Grant(app)}
			release := s.HoldProjector()

			wantUnacknowledged(t, revoke(hasty, c))
			appended := len(s.Events())
			wantUnacknowledged(t, revoke(hasty, c))
			rig.Equal(t, "the events after a retry", len(s.Events()), appended)

			release()
			if reply := revoke(s, c); reply.Status/100 != 2 {
				t.Fatalf("revoking the %s: %s", name, reply)
			}
			s.WantDead(app, c.tokens)
			other.WantDead(app, c.tokens)
		}
	})
}

func TestARetryWaitsForAnotherReleasesReadModelToo(t *testing.T) {
	rig.OnBothLogs(t, func(t *testing.T, s *rig.Site) {
		hasty, app := impatient(s), s.App(nil)
		tokens := s.SignedIn(s.User("ada")).Grant(app)
		rig.Must(s.DB.Exec(t.Context(), `CREATE SCHEMA grantlog_core_v0;
			CREATE TABLE grantlog_core_v0.checkpoint AS TABLE `+core.Schema+`.checkpoint;
			INSERT INTO grantlog_serving.nodes VALUES (gen_random_uuid(), 'grantlog_core_v0', now() + '1 hour')`))(t)

		wantUnacknowledged(t, hasty.Revoke(app, tokens.Refresh))
		rig.Eventually(t, "this release shows the revocation", func() bool { return !s.Active(app, tokens.Access) })

		wantUnacknowledged(t, hasty.Revoke(app, tokens.Refresh))
	})
}

func TestAnUnacknowledgedShutOutIsStoredEvenForAUserWithARole(t *testing.T) {
	rig.OnBothLogs(t, func(t *testing.T, s *rig.Site) {
		hasty, admin := impatient(s), s.Login(s.Staff("root", "admin"))
		ada, bob := s.Staff("ada", "auditor"), s.Staff("bob", "auditor")
		s.HoldProjector()

		wantUnacknowledged(t, hasty.API(admin, "POST", "/api/admin/users/"+ada.ID.String()+"/disable", nil))
		wantUnacknowledged(t, hasty.API(admin, "DELETE", "/api/admin/users/"+bob.ID.String(), nil))

		rig.Equal(t, "the events that shut them out", s.Count("UserDisabled")+s.Count("UserErased"), 2)
	})
}

func TestReuseIsReportedOnlyOnceTheGrantIsVisiblyDead(t *testing.T) {
	rig.OnBothLogs(t, func(t *testing.T, s *rig.Site) {
		other := s.AddNode()
		hasty, app := impatient(s), s.App(nil)
		code := s.SignedIn(s.User("ada")).Code(app)
		tokens := s.Exchange(app, code).Tokens()
		release := s.HoldProjector()

		wantUnacknowledged(t, hasty.Exchange(app, code))
		wantUnacknowledged(t, hasty.Exchange(app, code))

		release()
		s.Exchange(app, code).WantError(400, "invalid_grant", "already used")
		other.WantDead(app, tokens)
	})
}

func TestConsentingAgainRevivesNothing(t *testing.T) {
	rig.OnBothLogs(t, func(t *testing.T, s *rig.Site) {
		hasty, app, user := impatient(s), s.App(nil), s.User("ada")
		ada, bearer, route := s.SignedIn(user), s.Login(user), "/api/user/connected-apps/"+app.ClientID
		before, unspent := ada.Grant(app), ada.Code(app)
		release := s.HoldProjector()
		wantUnacknowledged(t, hasty.API(bearer, "DELETE", route, nil))
		during := ada.Grant(app) // The read model still shows the consent.
		release()
		s.API(bearer, "DELETE", route, nil).Want(204)

		ada.Press(ada.Authorize(app).Want(200, "wants access"), "Allow")

		s.WantDead(app, before)
		s.WantDead(app, during)
		s.Exchange(app, unspent).WantError(400, "invalid_grant", "consent was revoked")
		s.WantLive(app, ada.Grant(app))
	})
}

func TestReadModelsThatTrailTooFarAnswerNothing(t *testing.T) {
	rig.OnBothLogs(t, func(t *testing.T, s *rig.Site) {
		app, ada := s.App(nil), s.SignedIn(s.User("ada"))
		tokens := ada.Grant(app)
		release := s.HoldProjector()
		ada.Code(app)

		rig.Eventually(t, "the node is not ready", func() bool {
			s.Clock.Advance(5 * time.Second)
			return s.Get("/readyz").Status == 503
		})
		s.As(app, "/o/introspect", "token", tokens.Refresh).WantError(503, "temporarily_unavailable")
		s.Refresh(app, tokens.Refresh).WantError(503, "temporarily_unavailable")
		s.Get("/healthz").Want(200)

		release()
		rig.Eventually(t, "the node is ready", func() bool { return s.Get("/readyz").Status == 200 })
		s.Refresh(app, tokens.Refresh).Tokens()
	})
}
