package core

import (
	"testing"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/seq"
	"github.com/grantlog/grantlog/internal/testkit/logtest/rig"
	"github.com/grantlog/grantlog/internal/testkit/pgtest"
	"github.com/grantlog/grantlog/projections"
)

func TestAWalkThroughEveryPageReadsEachRowAboutOnce(t *testing.T) {
	t.Parallel()
	const users = 3000
	s, ctx := newScene(t, rig.Embedded), t.Context()
	s.story("ada")
	core := s.caughtUp()
	// Ada's copies were all made in the same instant as she was, and are due to be erased.
	must(s.pool.Exec(ctx, inSchema(`INSERT INTO core.users
		SELECT (json_populate_record(u, json_build_object('id', new.id, 'erase_at', '2001-01-01', 'state', state::jsonb || jsonb_build_object('id', new.id)))).*
		FROM core.users u, (SELECT gen_random_uuid() AS id FROM generate_series(2, $1::int)) new`), users))
	s.exec(inSchema(`ANALYZE core.users`))

	seen := map[uuid.UUID]bool{}
	reads := pgtest.CountReads(t, s.pool, Schema+".users", func() {
		for user, err := range projections.All(func(p projections.Paging) (projections.Page[domain.User], error) { return core.Users(ctx, "", p) }) {
			rig.Check(t, err)
			seen[user.ID] = true
		}
	})
	if len(seen) != users || reads.Rows > 2*users {
		t.Errorf("listing %d users found %d, and read %d rows", users, len(seen), reads.Rows)
	}
	wantSame(t, "the erasures that one run finds", len(must(seq.Collect(core.DueErasures(ctx, s.clock.Now())))), users-1)
}
