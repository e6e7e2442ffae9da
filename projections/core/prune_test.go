package core

import (
	"testing"
	"time"

	"github.com/grantlog/grantlog/internal/testkit/logtest/rig"
	"github.com/grantlog/grantlog/internal/testkit/pgtest"
)

func TestPruningReadsEachGrantAFewTimes(t *testing.T) {
	t.Parallel()
	for _, grants := range []int64{1000, 10_000} {
		s, ctx := newScene(t, rig.Embedded), t.Context()
		ada, bob := s.story("ada"), s.story("bob")
		core := s.caughtUp()
		// These are copies of Ada's grant, each last used a second before the one before it.
		must(s.pool.Exec(ctx, inSchema(`INSERT INTO core.oauth_grants
			SELECT (json_populate_record(g, json_build_object('id', gen_random_uuid(), 'used_at', used_at - n * interval '1 s'))).*
			FROM core.oauth_grants g, generate_series(1, $2::int) n WHERE id = $1`), ada.grant, grants))

		reads := pgtest.CountReads(t, s.pool, Schema+".oauth_grants", func() { rig.Check(t, core.Prune(ctx, s.clock.Now().Add(24*time.Hour))) })
		t.Logf("pruning %d grants read %d rows and %d pages", grants, reads.Rows, reads.Pages)
		if reads.Rows > 5*grants || reads.Pages > 15*grants {
			t.Error("want at most 5 rows and 15 pages for each")
		}
		var left, latest int
		rig.Check(t, s.pool.QueryRow(ctx, inSchema(`SELECT count(*), count(*) FILTER (WHERE id IN ($1, $2)) FROM core.oauth_grants`), ada.grant, bob.grant).Scan(&left, &latest))
		wantSame(t, "the rows left, and the latest among them", []int{left, latest}, []int{2, 2})
	}
}
