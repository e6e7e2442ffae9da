package oauth_test

import (
	"flag"
	"fmt"
	"testing"

	"pgregory.net/rapid"

	"github.com/grantlog/grantlog/e2e/rig"
)

func init() {
	// Seeded and quick, unless the command line says otherwise.
	for name, value := range map[string]string{"rapid.seed": "20260301", "rapid.checks": "12", "rapid.steps": "40", "rapid.nofailfile": "true", "rapid.shrinktime": "10s"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
}

// fate is what the model knows of a grant or a consent.
type fate int

const (
	alive fate = iota
	// doomed was revoked without an acknowledgement. Until the projector
	// catches up either answer is right; after that it is dead.
	doomed
	dead
)

type modelGrant struct {
	code   string
	issued []rig.Tokens
	fate   fate
}

type model struct {
	t           *rapid.T
	site, hasty *rig.Site
	browser     *rig.Agent
	bearer      string
	app         rig.App

	consent fate
	grants  []*modelGrant
	// release is set while the projector is held back.
	release func()
}

func TestNoDeadTokenIsAcceptedAndNoLiveOneRefused(t *testing.T) {
	rig.OnBothLogs(t, func(t *testing.T, s *rig.Site) {
		user := s.User("ada")
		hasty, browser, bearer := impatient(s), s.SignedIn(user), s.Login(user)
		rapid.Check(t, func(t *rapid.T) {
			m := &model{t: t, site: s, hasty: hasty, browser: browser, bearer: bearer, app: s.App(nil), consent: dead}
			defer m.catchUp()
			m.authorize(t)
			t.Repeat(map[string]func(*rapid.T){
				"authorize": m.authorize, "spend": m.spend, "spend again": m.spend, "reuse": m.reuse,
				"revoke token": m.revokeToken, "revoke consent": m.revokeConsent, "lag": m.toggleLag, "": m.check,
			})
		})
	})
}

// node is one whose answer does not depend on how busy the machine is.
func (m *model) node() *rig.Site {
	if m.release != nil {
		return m.hasty
	}
	return m.site
}

func (m *model) toggleLag(*rapid.T) {
	if m.release == nil {
		m.release = m.site.HoldProjector()
	} else {
		m.catchUp()
	}
}

func (m *model) catchUp() {
	if m.release == nil {
		return
	}
	m.release()
	m.release = nil
	m.site.CatchUp()
	for _, g := range m.grants {
		if g.fate == doomed {
			g.fate = dead
		}
	}
	if m.consent == doomed {
		m.consent = dead
	}
}

func (m *model) authorize(*rapid.T) {
	if m.consent == dead {
		m.catchUp() // Allow would wait for it.
		m.consent = alive
	}
	m.grants = append(m.grants, &modelGrant{code: m.browser.Code(m.app), fate: m.consent})
}

func (m *model) pick(t *rapid.T) *modelGrant {
	recent := m.grants[max(0, len(m.grants)-4):]
	return recent[rapid.IntRange(0, len(recent)-1).Draw(t, "grant")]
}

// present sends the code for generation 0, and otherwise that generation's refresh token.
func (m *model) present(g *modelGrant, generation int) rig.Reply {
	if generation == 0 {
		return m.node().Exchange(m.app, g.code)
	}
	return m.node().Refresh(m.app, g.issued[generation-1].Refresh)
}

func (m *model) spend(t *rapid.T) {
	g := m.pick(t)
	reply := m.present(g, len(g.issued))
	switch accepted := reply.Status == 200; {
	case accepted && g.fate != dead:
		g.issued = append(g.issued, reply.Tokens())
	case accepted, g.fate == alive:
		t.Fatalf("a grant with fate %d: %s", g.fate, reply)
	default:
		m.wantRefusal(reply)
	}
}

func (m *model) wantRefusal(reply rig.Reply) {
	if reply.Field("error") != "invalid_grant" && (reply.Status != 503 || m.release == nil) {
		m.t.Fatalf("want a refusal, but %s", reply)
	}
}

// ended is the fate of something after a request to end it.
func (m *model) ended(was fate, reply rig.Reply) fate {
	switch {
	case reply.Status == 503 && m.release != nil:
		return max(was, doomed)
	case reply.Status/100 != 2 && reply.Field("error") != "invalid_grant":
		m.t.Fatalf("a revocation failed: %s", reply)
	}
	return dead
}

func (m *model) reuse(t *rapid.T) {
	if g := m.pick(t); len(g.issued) > 0 {
		reply := m.present(g, rapid.IntRange(0, len(g.issued)-1).Draw(t, "generation"))
		m.wantRefusal(reply)
		g.fate = m.ended(g.fate, reply)
	}
}

func (m *model) revokeToken(t *rapid.T) {
	if g := m.pick(t); len(g.issued) > 0 {
		tokens := g.issued[rapid.IntRange(0, len(g.issued)-1).Draw(t, "generation")]
		token := []string{tokens.Access, tokens.Refresh}[rapid.IntRange(0, 1).Draw(t, "kind")]
		g.fate = m.ended(g.fate, m.node().Revoke(m.app, token))
	}
}

func (m *model) revokeConsent(*rapid.T) {
	m.consent = m.ended(m.consent, m.node().API(m.bearer, "DELETE", "/api/user/connected-apps/"+m.app.ClientID, nil))
	for _, g := range m.grants {
		g.fate = max(g.fate, m.consent)
	}
}

func (m *model) check(t *rapid.T) {
	for i, g := range m.grants[max(0, len(m.grants)-4):] {
		for generation, tokens := range g.issued {
			want := func(kind, token string, active bool) {
				if m.site.Active(m.app, token) != active {
					t.Fatalf("%s: want active to be %t", fmt.Sprint(kind, " token ", generation+1, " of grant ", i), active)
				}
			}
			spent := generation < len(g.issued)-1
			if g.fate != doomed {
				want("access", tokens.Access, g.fate == alive)
			}
			if g.fate != doomed || spent {
				want("refresh", tokens.Refresh, g.fate == alive && !spent)
			}
		}
	}
}
