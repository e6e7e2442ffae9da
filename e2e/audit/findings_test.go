package audit_test

import (
	"testing"
	"time"

	"github.com/grantlog/grantlog/audit/index"
	"github.com/grantlog/grantlog/cli/settings"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/e2e/rig"
)

func TestAServersFindingsDrawOnTheFarPastOrSayThatTheyCouldNot(t *testing.T) {
	t.Parallel()
	c := setScene(rig.Start(t, behindProxy...))
	c.CatchUp()
	c.Clock.Advance(10 * 24 * time.Hour)
	c.tokensFrom("192.0.2.9", "grant_type", "refresh_token", "refresh_token", c.bobs.Refresh)
	eve := c.Staff("eve", domain.Auditor)
	bearer := c.Login(eve)
	wantText(t, get(c.Site, bearer, "/findings?since=1h").Want(200).Body, "secret_from_new_network", "from 198.51.100.0/24 to 192.0.2.0/24", "!"+intruder, "!partial")

	// As if the past were too long to read.
	rig.Must(c.DB.Exec(t.Context(), `UPDATE `+index.Schema+`.hours SET events = 1000000`))(t)
	get(c.Site, bearer, "/findings?since=1h").Want(200, `"items":[]`, `"partial":true`)
	c.SignedIn(eve).Visit("/admin/audit/findings?since=1h").Want(200, "only its later part")
	since := c.Clock.Now().Add(-time.Hour).Format(time.RFC3339) // The command has its own clock.
	asked := rig.Command(t, settings.Values{settings.LoginToken.Name: bearer}, "audit", "findings", "--since", since, "--server", c.URL)
	asked.Succeeds()
	wantText(t, asked.Stderr.String(), "only its later part")
}
