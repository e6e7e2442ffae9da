package core

import (
	"testing"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/internal/testkit/logtest/rig"
	"github.com/grantlog/grantlog/internal/testkit/pgtest"
)

func TestPruningReadsEachGrantAFewTimes(t *testing.T) {
	t.Parallel()
	for _, grants := range []int64{1000, 10_000} {
		s, ctx := newScene(t, rig.Embedded), t.Context()
		ada := s.story("ada")
		core := s.caughtUp()
		before := must(core.ConnectionsPage(ctx, ada.user, uuid.Nil))
		must(s.pool.Exec(ctx, inSchema(`INSERT INTO core.oauth_grants
			SELECT (json_populate_record(g, json_build_object('id', gen_random_uuid()))).*
			FROM core.oauth_grants g, generate_series(1, $2::int) WHERE id = $1`), ada.grant, grants))

		listing := pgtest.CountReads(t, s.pool, Schema+".oauth_grants", func() { must(core.ConnectionsPage(ctx, ada.user, uuid.Nil)) })
		wantSame(t, "the grants read to list the connected apps", listing.Rows, int64(0))

		reads := pgtest.CountReads(t, s.pool, Schema+".oauth_grants", func() { rig.Check(t, core.Prune(ctx, s.clock.Now().Add(24*time.Hour))) })
		t.Logf("pruning %d grants read %d rows and %d pages", grants, reads.Rows, reads.Pages)
		if reads.Rows > 5*grants || reads.Pages > 15*grants {
			t.Error("want at most 5 rows and 15 pages for each")
		}
		var left int
		rig.Check(t, s.pool.QueryRow(ctx, inSchema(`SELECT count(*) FROM core.oauth_grants`)).Scan(&left))
		wantSame(t, "the grants left", left, 0)
		wantSame(t, "the connected apps", must(core.ConnectionsPage(ctx, ada.user, uuid.Nil)), before)
		if before.Items[0].UsedAt == nil {
			t.Error("the app was never used")
		}
	}
}
