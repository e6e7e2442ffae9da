package oauth_test

import (
	"testing"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/e2e/rig"
)

const racers = 50

// oneWinner races over two nodes.
func oneWinner(t *testing.T, nodes []*rig.Site, spend func(*rig.Site) rig.Reply) (won rig.Tokens) {
	t.Helper()
	winners := 0
	for _, reply := range rig.AtOnce(racers, func(i int) rig.Reply { return spend(nodes[i%len(nodes)]) }) {
		if reply.Status == 200 {
			winners, won = winners+1, reply.Tokens()
		} else {
			reply.WantError(400, "invalid_grant")
		}
	}
	rig.Equal(t, "the number of winners", winners, 1)
	return won
}

func TestFiftyExchangesOfOneCodeHaveOneWinner(t *testing.T) {
	rig.OnBothLogs(t, func(t *testing.T, s *rig.Site) {
		nodes, app, ada := []*rig.Site{s, s.AddNode()}, s.App(nil), s.SignedIn(s.User("ada"))
		for round := 1; round <= 3; round++ {
			code := ada.Code(app)
			won := oneWinner(t, nodes, func(n *rig.Site) rig.Reply { return n.Exchange(app, code) })
			s.WantDead(app, won) // The losers' attempts were reuse.
			rig.Equal(t, "CodeExchanged events", s.Count("CodeExchanged"), round)
			rig.Equal(t, "ReuseDetected events", s.Count("ReuseDetected"), round)
		}
	})
}

func TestFiftyUsesOfOneRefreshTokenHaveOneWinner(t *testing.T) {
	rig.OnBothLogs(t, func(t *testing.T, s *rig.Site) {
		nodes, app, ada := []*rig.Site{s, s.AddNode()}, s.App(nil), s.SignedIn(s.User("ada"))
		for round := 1; round <= 3; round++ {
			token := ada.Grant(app).Refresh
			won := oneWinner(t, nodes, func(n *rig.Site) rig.Reply { return n.Refresh(app, token) })
			s.WantDead(app, won)
			rig.Equal(t, "RefreshRotated events", s.Count("RefreshRotated"), round)
		}
	})
}

func TestWithinTheGraceEveryRacerGetsTheSameSuccessor(t *testing.T) {
	rig.OnBothLogs(t, func(t *testing.T, s *rig.Site) {
		app := s.App(func(a *domain.AppSettings) { a.RefreshGraceSeconds = 60 })
		token := s.SignedIn(s.User("ada")).Grant(app).Refresh
		replies := rig.AtOnce(racers, func(int) rig.Reply { return s.Refresh(app, token) })
		for _, reply := range replies {
			rig.Equal(t, "the successor", reply.Tokens().Refresh, replies[0].Tokens().Refresh)
		}
		rig.Equal(t, "RefreshRotated events", s.Count("RefreshRotated"), 1)
		rig.Equal(t, "RefreshRepeated events", s.Count("RefreshRepeated"), racers-1)
		s.WantLive(app, replies[0].Tokens())
	})
}

func TestParallelAuthorizationsOfOneUserAndAppAllSucceed(t *testing.T) {
	rig.OnBothLogs(t, func(t *testing.T, s *rig.Site) {
		app, ada := s.App(nil), s.SignedIn(s.User("ada"))
		tabs := rig.AtOnce(20, func(int) rig.Reply { return ada.Authorize(app) })
		for _, reply := range rig.AtOnce(len(tabs), func(i int) rig.Reply { return ada.Press(tabs[i], "Allow") }) {
			s.Exchange(app, reply.Location().Query().Get("code")).Tokens()
		}
		rig.Equal(t, "ConsentGranted events", s.Count("ConsentGranted"), 1)
	})
}

func TestNoTokenOutlivesARevocationThatItRacedWith(t *testing.T) {
	rig.OnBothLogs(t, func(t *testing.T, s *rig.Site) {
		app, user := s.App(nil), s.User("ada")
		ada, bearer := s.SignedIn(user), s.Login(user)
		for range 5 {
			ada.Code(app)
			replies := rig.AtOnce(10, func(i int) rig.Reply {
				if i == 5 {
					return s.API(bearer, "DELETE", "/api/user/connected-apps/"+app.ClientID, nil)
				}
				return ada.Authorize(app)
			})
			replies[5].Want(204)
			ada.Code(app)
			for _, reply := range replies {
				if reply.Status == 302 {
					s.Exchange(app, reply.Location().Query().Get("code")).WantError(400, "invalid_grant", "consent was revoked")
				}
			}
		}
	})
}
