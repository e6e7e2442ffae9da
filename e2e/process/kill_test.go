package process_test

import (
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/grantlog/grantlog/e2e/rig"
	"github.com/grantlog/grantlog/webhook"
)

// acknowledged is how far one grant had come, by the answers that arrived.
type acknowledged struct {
	code    string
	tokens  []rig.Tokens
	revoked bool
	// unanswered is set if its last request got no answer, and so may or may not count.
	unanswered bool
}

// work takes grants through their lives until the server stops answering.
func work(ada *rig.Agent, app rig.App, answers *atomic.Int64) (grants []*acknowledged) {
	for lifeSpan := 0; ; lifeSpan = (lifeSpan + 1) % 5 {
		reply := ada.Authorize(app)
		if reply.Status == 0 {
			return grants
		}
		g := &acknowledged{code: reply.Location().Query().Get("code")}
		grants = append(grants, g)
		for step := range lifeSpan {
			switch answers.Add(1); step {
			case 0:
				reply = ada.Exchange(app, g.code)
			case 1, 2:
				reply = ada.Refresh(app, g.tokens[step-1].Refresh)
			default:
				reply = ada.Revoke(app, g.tokens[0].Access)
			}
			if g.unanswered = reply.Status == 0; g.unanswered {
				return grants
			}
			if g.revoked = step == 3 && reply.Want(200).Body == ""; !g.revoked {
				g.tokens = append(g.tokens, reply.Tokens())
			}
		}
	}
}

func TestAKillLosesNothingThatWasAcknowledged(t *testing.T) {
	rig.OnBothLogs(t, func(t *testing.T, s *rig.Site) {
		shop := s.Receiver(nil)
		app, ada := shop.App, s.SignedIn(s.User("ada"))
		ada.Code(app)
		s.Stop()

		var grants []*acknowledged
		moments := rand.New(rand.NewPCG(2026, 3))
		for range 4 {
			node, process := s.Serve()
			var answers atomic.Int64
			moment := 1 + moments.Int64N(40)
			grants = append(grants, slices.Concat(rig.AtOnce(5, func(i int) []*acknowledged {
				if i > 0 {
					return work(ada.On(node), app, &answers)
				}
				rig.Eventually(t, "the moment comes", func() bool { return answers.Load() >= moment })
				process.Signal(syscall.SIGKILL).Wait()
				return nil
			})...)...)
		}

		s.Clock.Advance(time.Minute) // Past the leases of the killed nodes.
		s = s.AddNode()
		for _, g := range grants {
			rig.Eventually(t, "the code's webhook arrives", func() bool {
				return slices.ContainsFunc(shop.Received(), func(e webhook.Event) bool { return e.Data.Code == g.code })
			})
		}
		for _, g := range grants {
			checkSurvivor(s, app, g)
		}
	})
}

func checkSurvivor(s *rig.Site, app rig.App, g *acknowledged) {
	last := len(g.tokens) - 1
	for _, spent := range g.tokens[:max(last, 0)] {
		rig.Equal(s.T, "whether a spent refresh token is active", s.Active(app, spent.Refresh), false)
	}
	switch {
	case g.unanswered:
	case g.revoked:
		s.WantDead(app, g.tokens[last])
	case last < 0:
		s.Exchange(app, g.code).Tokens()
	default:
		s.WantLive(app, g.tokens[last])
	}
	if last >= 0 {
		s.Exchange(app, g.code).WantError(400, "invalid_grant", "already used")
	}
}
