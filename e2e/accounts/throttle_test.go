package accounts_test

import (
	"fmt"
	"strconv"
	"testing"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/e2e/rig"
)

// signInFrom signs in through a proxy that reports an address.
func signInFrom(s *rig.Site, forwardedFor string, u rig.User) rig.Reply {
	return s.PostForm("/signin", rig.Form("email", u.Email, "password", u.Password), "X-Forwarded-For", forwardedFor)
}

func wrong(u rig.User) rig.User { return withPassword(u, "not the password") }

func TestTheThrottleHoldsAcrossNodesAndIgnoresAnUntrustedHeader(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	nodes, ada := []*rig.Site{s, s.AddNode()}, s.User("ada")
	for _, u := range []rig.User{ada, newcomer("nobody")} {
		for i := range domain.FailuresPerAccountAndAddress {
			signInFrom(nodes[i%2], fmt.Sprint("192.0.2.", i), wrong(u)).Want(401)
		}
		for _, node := range nodes {
			wait, _ := strconv.Atoi(signInFrom(node, "192.0.2.99", u).Want(429, "many failed sign-ins").Header.Get("Retry-After"))
			rig.Equal(t, "whether Retry-After is within the window", wait > 0 && wait <= 15*60, true)
			node.API("", "POST", "/api/auth/login", rig.Object{"email": u.Email, "password": u.Password}).Want(429)
		}
	}
	s.SignedIn(s.User("neighbour"))
	s.Clock.Advance(domain.ThrottleWindow)
	s.SignedIn(ada)
}

func TestThrottlesBehindATrustedProxy(t *testing.T) {
	onOneSite(t, map[string]func(*rig.Site){
		"only the proxy's own hop counts": func(s *rig.Site) {
			ada := s.User("ada")
			for i := range domain.FailuresPerAccountAndAddress {
				signInFrom(s, fmt.Sprintf("198.51.100.%d, 192.0.2.1", i), wrong(ada)).Want(401)
			}
			signInFrom(s, "198.51.100.99, 192.0.2.1", ada).Want(429)
			signInFrom(s, "192.0.2.1, 192.0.2.2", ada).Want(303)
		},
		"strangers cannot lock the owner out": func(s *rig.Site) {
			bob := s.User("bob")
			for i := range domain.FailuresPerAccount {
				signInFrom(s, fmt.Sprint("203.0.113.", i/10), wrong(bob)).Want(401)
			}
			for _, want := range []int{401, 401, 429} {
				signInFrom(s, "203.0.113.99", wrong(bob)).Want(want)
			}
			signInFrom(s, "192.0.2.3", wrong(bob)).Want(401)
			signInFrom(s, "192.0.2.3", bob).Want(303)
		},
		"guesses at once get no extra verdicts": func(s *rig.Site) {
			cy, statuses := s.User("cy"), map[int]int{}
			for _, reply := range rig.AtOnce(20, func(i int) rig.Reply { return signInFrom(s, fmt.Sprintf("2001:db8::%d", i), wrong(cy)) }) {
				statuses[reply.Status]++
			}
			rig.Equal(s.T, "the statuses within one IPv6 network", fmt.Sprint(statuses), "map[401:10 429:10]")
		},
		"an inbox cannot be flooded": func(s *rig.Site) {
			dee := s.User("dee")
			rig.AtOnce(2*domain.MailsPerRecipient, func(int) rig.Reply { return s.PostForm("/reset", rig.Form("email", dee.Email)) })
			rig.Equal(s.T, "the links asked for", s.Count("LinkRequested"), domain.MailsPerRecipientAndAddress)
			askForReset(s.Agent(), dee.Email).Want(200, "Check your mail")
		},
	}, "GRANTLOG_TRUSTED_PROXIES", "127.0.0.0/8")
}
