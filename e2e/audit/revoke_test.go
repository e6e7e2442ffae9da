package audit_test

import (
	"fmt"
	"testing"

	"github.com/grantlog/grantlog/audit"
	"github.com/grantlog/grantlog/audit/investigate"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/e2e/rig"
)

func TestRevokeEndsOnlyWhatMatchesAndCanBeRepeated(t *testing.T) {
	rig.OnBothLogs(t, func(t *testing.T, s *rig.Site) {
		c := setScene(s)
		revoke := func(args ...string) []investigate.Revoked {
			return parseLines[investigate.Revoked](t, s.Command(append([]string{"audit", "revoke", "--json"}, args...)...).Succeeds())
		}
		before := len(s.Events())
		rig.Equal(t, "the grants of the dry run", len(revoke("--app", "shop")), 3)
		s.Command("audit", "revoke", "--yes").Fails("every grant")
		s.Command("audit", "revoke", "--yes", "--app", "", "--since", "1h").Fails("--app is empty")
		s.Command("audit", "revoke", "--yes", "--app", "shop", "--user", " ").Fails("--user is empty")
		rig.Equal(t, "the events so far", len(s.Events()), before)

		rig.Equal(t, "the intruder's grants", len(revoke("--ip", "203.0.113.0/24", "--yes", "--reason", "leak")), 2)
		orders := parseLines[audit.Record](t, s.Command("audit", "replay", "--json", "--type", "RevocationOrdered,GrantRevoked").Succeeds())
		rig.Equal(t, "the record", typesOf(orders), "RevocationOrdered GrantRevoked GrantRevoked")
		rig.Equal(t, "the order", fmt.Sprint(orders[0].Data), fmt.Sprint(domain.RevocationOrdered{ByAddress: true, Grants: 2}))
		for _, r := range orders {
			rig.Equal(t, "its origin", r.RequestID != "" && r.RequestID == orders[0].RequestID && r.Reason == "leak" && r.Actor == domain.ByOperator, true)
		}
		s.WantDead(c.shop, c.loot)
		s.WantLive(c.shop, c.bobs)

		// As after an interruption, some that match are revoked already.
		rig.Equal(t, "the grants that were left", len(revoke("--app", "shop", "--yes")), 1)
		s.WantDead(c.shop, c.bobs)
		s.WantLive(c.other, c.bobsOther)
	}, behindProxy...)
}

func TestARevocationIsAcknowledgedOnlyOnceItIsVisible(t *testing.T) {
	t.Parallel()
	c := setScene(rig.Start(t, behindProxy...))
	bearer := c.Login(c.Staff("root", domain.Admin))
	c.Values["GRANTLOG_VISIBILITY_WAIT"] = "300ms"
	hasty, route := c.AddNode(), "/api/admin/audit/revoke?app=shop"
	c.API(bearer, "POST", route+"&usr="+c.ada.Email, nil).Want(400, "only parameters")
	c.API(bearer, "POST", route+"&user=", nil).Want(400, "user is empty")
	c.API(bearer, "POST", route, rig.Object{"user": c.ada.Email}).Want(400, "filters go in the URL")
	c.API(bearer, "POST", route, rig.Object{"dry_run": true}).Want(400, "the dry run is a GET")
	get(c.Site, bearer, "/revoke?app=shop").Want(200, `"revoked":false`)
	c.WantLive(c.shop, c.loot)

	release := c.HoldProjector()
	rig.Eventually(t, "the grants are revoked in the log", func() bool {
		hasty.API(bearer, "POST", route, nil).Want(503)
		return c.Count("GrantRevoked") == 3
	})
	hasty.API(bearer, "POST", route, nil).Want(503)
	release()
	c.API(bearer, "POST", route+"&cursor=", rig.Object{"reason": "once more"}).Want(200, `"items":[]`)
	get(c.Site, bearer, "?type=RevocationOrdered").Want(200, `"reason":"once more"`)
	c.WantDead(c.shop, c.loot)
	rig.Equal(t, "the revocations", c.Count("GrantRevoked"), 3)
}
