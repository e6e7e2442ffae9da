//go:build releases

package releases_test

import (
	"fmt"
	"testing"

	"github.com/grantlog/grantlog/e2e/rig"
)

const (
	workers = 4
	// roundsEach lets every worker end a grant in every way, in both directions, three times.
	roundsEach = 3 * 2 * len(endings)
)

// crossing is one user, whose requests go to two nodes in turn.
type crossing struct {
	root    administrator
	user    rig.User
	browser *rig.Agent
	app     rig.App

	webhooks int
	// live is what has been issued since the consent was last revoked, and not ended.
	live, dead []grant
}

// endings are the ways in which a node ends a grant.
var endings = [...]func(c *crossing, at *rig.Site, spent, latest rig.Tokens){
	func(c *crossing, at *rig.Site, _, latest rig.Tokens) {
		at.Revoke(c.app, latest.Access).Want(200)
	},
	func(c *crossing, at *rig.Site, spent, _ rig.Tokens) {
		at.Refresh(c.app, spent.Refresh).WantError(400, "invalid_grant", "already used")
	},
	func(c *crossing, at *rig.Site, _, _ rig.Tokens) {
		c.root.on(at).removeConsent(c.user, c.app)
		c.webhooks++
		c.live, c.dead = nil, append(c.dead, c.live...)
	},
}

// crossUnderLoad has several users at once take grants back and forth between two nodes.
// It returns how many webhooks they caused.
func (h *history) crossUnderLoad(t *testing.T, app rig.App, nodes [2]*rig.Site) (webhooks int) {
	crossings := rig.AtOnce(workers, func(worker int) *crossing {
		c := &crossing{root: h.root, app: app}
		t.Run(fmt.Sprint("user ", worker), func(t *testing.T) {
			from, to := nodes[worker%2].For(t), nodes[1-worker%2].For(t)
			c.user = h.root.on(from).newUser(fmt.Sprint("crossing-", worker))
			c.browser = to.SignedIn(c.user)
			for round := range roundsEach {
				c.round(from, to, round)
				from, to = to, from
			}
			c.live = append(c.live, c.grantAcross(from, to), c.grantAcross(to, from))
		})
		return c
	})
	if t.Failed() {
		t.FailNow()
	}
	for _, c := range crossings {
		h.signedIn, h.live, h.dead = append(h.signedIn, c.browser), append(h.live, c.live...), append(h.dead, c.dead...)
		webhooks += c.webhooks
	}
	return webhooks
}

func (c *crossing) grantAcross(from, to *rig.Site) grant {
	c.webhooks++
	return grant{c.app, to.Exchange(c.app, c.browser.On(from).Code(c.app)).Tokens()}
}

// round asks the other node at once after each answer, since an answer promises that every node knows.
func (c *crossing) round(from, to *rig.Site, round int) {
	c.live = append(c.live, c.grantAcross(to, from))
	first := c.grantAcross(from, to)
	from.WantLive(c.app, first.Tokens)
	from.UserInfo(first.Access).Want(200, c.user.Email)
	second := from.Refresh(c.app, first.Refresh).Tokens()
	to.WantLive(c.app, second)

	endings[round/2%len(endings)](c, to, first.Tokens, second)
	from.WantDead(c.app, second)
	c.dead = append(c.dead, grant{c.app, second})
}

// handOver begins on one node each flow that waits in a scratch row, and goes on with it on the other.
func (h *history) handOver(from, to *rig.Site) {
	app, browser := h.root.on(from).newApp(nil), from.Agent()
	there := browser.On(to)

	secondFactor := there.SignIn(servedBy(to, browser.Authorize(app)), h.careful).Want(200, "Confirm it is you")
	consent := browser.Press(servedBy(from, secondFactor), "Continue", "code", h.nextRecoveryCode())
	h.live = append(h.live, grant{app, from.Exchange(app, codeIn(there.Press(servedBy(to, consent), "Allow"))).Tokens()})

	pushed := from.As(app, "/o/par", "response_type", "code", "redirect_uri", rig.Callback, "scope", "openid").Want(201)
	redirect := there.Visit("/o/authorization?" + rig.Form("client_id", app.ClientID, "request_uri", pushed.Field("request_uri")).Encode())
	online := from.Exchange(app, codeIn(redirect), "code_verifier", "").Tokens()

	device := from.As(app, "/o/device", "scope", "openid offline_access").Want(200)
	screen := there.Press(there.Visit("/device"), "Continue", "user_code", device.Field("user_code"))
	browser.Press(servedBy(from, screen), "Allow").Want(200, "Your device is connected")
	h.live = append(h.live, grant{app, to.As(app, "/o/token", "grant_type", deviceGrant, "device_code", device.Field("device_code")).Tokens()})

	from.WantLive(app, online)
	there.Press(servedBy(to, browser.Visit("/account")), "Sign out")
	from.WantDead(app, online)
	h.dead = append(h.dead, grant{app, online})
}
