package audit_test

import (
	"testing"
	"time"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/e2e/rig"
	"github.com/grantlog/grantlog/internal/testkit/browsertest"
)

func TestAnIncidentInTheConsole(t *testing.T) {
	t.Parallel()
	c := setScene(rig.Start(t, behindProxy...))
	for day := range 5 {
		c.CatchUp()
		c.Clock.Advance(24 * time.Hour)
		for range 2 + day*day%5 {
			c.bobs = c.tokensFrom(office, "grant_type", "refresh_token", "refresh_token", c.bobs.Refresh)
		}
	}
	c.loot = c.tokensFrom(intruder, "grant_type", "refresh_token", "refresh_token", c.loot.Refresh)
	root, b := c.Staff("root", domain.Admin), browsertest.Open(t)
	look := func(name string, phrases ...string) {
		t.Helper()
		b.Expect(phrases...)
		b.Screenshot("audit-" + name)
	}
	b.Visit(c.URL + "/admin/audit?app=shop")
	b.Fill("email", root.Email)
	b.Fill("password", root.Password)
	b.Click("Sign in")
	look("timeline", "Events in this period", "refreshed its tokens for "+c.ada.Email)
	b.Click("Findings")
	look("findings", "moved from 198.51.100.0/24")
	b.Click("Access")
	b.Fill("app", "shop")
	b.Click("Show access")
	look("access", "could reach "+c.ada.Email)
	b.Click("Explain")
	b.Fill("token", c.stolen.Refresh)
	b.Click("Tell its story")
	look("story", "Refresh token of generation 1, spent", "live")
	b.Visit(c.URL + "/admin/audit?ip=" + intruder)
	b.Click("Revoke matching grants")
	look("revoke", "Live grants that match: 1")
	c.WantLive(c.shop, c.loot)
	b.Fill("reason", "the secret leaked")
	b.Click("Revoke them")
	b.Expect("Grants revoked: 1", "the secret leaked")
	c.WantDead(c.shop, c.loot)
	c.WantLive(c.shop, c.bobs)
	b.Click("Seals")
	b.Click("Seal now")
	b.Click("Verify")
	look("seals", "The chain is intact")
	b.Click("Account")
	look("account", "Recent activity", "You signed in with your password")
}

func TestAnAuditorsPages(t *testing.T) {
	t.Parallel()
	c := setScene(rig.Start(t, behindProxy...))
	c.App(func(a *domain.AppSettings) { a.Name = "<b id=planted>" })
	for range 50 {
		c.tokensFrom(office, "grant_type", "client_credentials")
	}
	eve := c.SignedIn(c.Staff("eve", domain.Auditor))
	follow := func(page rig.Reply, selector string) rig.Reply {
		return eve.Visit(page.Find(selector).AttrOr("href", "/missing")).Want(200)
	}
	page := eve.Visit("/admin/audit?app=shop&since=24h").Want(200)
	wantText(t, page.Text(), "Events in this period: 59", "!Revoke matching")
	rig.Equal(t, "the events of the older page", follow(page, `a:contains("Show older")`).Find(".events li").Length(), 9)
	wantText(t, follow(page, "svg a").Text(), "“Shop”", "!“Other”")
	wantText(t, follow(page, `a:contains("CSV")`).Body, "\uFEFFposition,time,type", intruder, "!Other")
	rig.Equal(t, "the elements that an app's name made", eve.Visit("/admin/audit?type=AppRegistered").Want(200, "planted").Find("#planted").Length(), 0)

	faulty := eve.Visit("/admin/audit?since=soon&user=" + c.ada.Email).Want(422)
	wantText(t, faulty.Find("#since-help").Text(), "must be a time")
	rig.Equal(t, "what was typed", faulty.Find("#user").AttrOr("value", ""), c.ada.Email)
	wantText(t, eve.Press(eve.Visit("/admin/audit/explain"), "Tell its story", "token", c.loot.Refresh).Want(200, intruder).Body, "!"+c.loot.Refresh)
}
