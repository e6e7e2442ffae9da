package projections

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/internal/testkit/logtest/rig"
)

// tally has a row for each time that an event was applied.
var tally = Definition{Schema: "grantlog_tally_v1", Tables: `CREATE TABLE applied (id uuid)`,
	Apply: func(ctx context.Context, tx pgx.Tx, entries []journal.Entry) error {
		for _, entry := range entries {
			if _, err := tx.Exec(ctx, `INSERT INTO applied VALUES ($1)`, entry.ID); err != nil {
				return err
			}
		}
		return nil
	}}

func (s *scene) wantTally(want int) {
	s.Helper()
	var rows, events int
	rig.Check(s.T, s.pool.QueryRow(s.Context(), `SELECT count(*), count(DISTINCT id) FROM grantlog_tally_v1.applied`).Scan(&rows, &events))
	if rows != want || events != want {
		s.Errorf("%d events were applied %d times in all, want each of %d once", events, rows, want)
	}
}

func TestRunnersNeverApplyAnEventTwice(t *testing.T) {
	rig.OnBothLogs(t, func(t *testing.T, open rig.Opener) {
		s := newScene(t, open)
		var runners []*journal.Follower
		for i := range 3 { // They start at different times, so their batches differ.
			runners = append(runners, s.journal.Follow(New(s.pool, tally), quiet))
			s.run(runners[i].Run)
			s.story(fmt.Sprint("user", i))
		}
		for _, runner := range runners {
			rig.Check(t, runner.Await(t.Context(), must(s.journal.Head(t.Context()))))
		}
		s.wantTally(len(must(s.journal.ReadAll(t.Context(), 0, 100))))
	})
}

func TestRowsAndCheckpointMoveTogether(t *testing.T) {
	t.Parallel()
	s, ctx := newScene(t, rig.Embedded), t.Context()
	s.story("ada")
	entries, projection := must(s.journal.ReadAll(ctx, 0, 100)), New(s.pool, tally)
	must(projection.Checkpoint(ctx))
	rig.Check(t, projection.Apply(ctx, 0, entries[:3]))

	failing := tally
	failing.Apply = func(ctx context.Context, tx pgx.Tx, entries []journal.Entry) error {
		return errors.Join(tally.Apply(ctx, tx, entries), rig.ErrCrash)
	}
	if err := New(s.pool, failing).Apply(ctx, 0, entries); !errors.Is(err, rig.ErrCrash) {
		t.Errorf("a failing batch gave error %v", err)
	}
	if err := projection.Apply(ctx, entries[4].Position, entries[5:]); !errors.Is(err, journal.ErrRewound) {
		t.Errorf("a batch that leaves a gap gave error %v", err)
	}
	s.wantTally(3)
	rig.Check(t, projection.Apply(ctx, 0, entries))
	rig.Check(t, projection.Apply(ctx, 0, entries[:2]))
	s.wantTally(len(entries))
	if got := must(projection.Checkpoint(ctx)); got.EventID != entries[len(entries)-1].ID {
		t.Errorf("the checkpoint is %v, want the last event", got)
	}
}

func (s *scene) dump() string {
	var dump strings.Builder
	tables, _ := s.pool.Query(s.Context(), `SELECT tablename::text FROM pg_tables WHERE schemaname = $1 AND tablename <> 'checkpoint' ORDER BY 1`, CoreSchema)
	for _, table := range must(pgx.CollectRows(tables, pgx.RowTo[string])) {
		var rows string // An empty table is NULL, and fails the test.
		rig.Check(s.T, s.pool.QueryRow(s.Context(), `SELECT string_agg(r::text, E'\n' ORDER BY id) FROM `+CoreSchema+`.`+table+` r`).Scan(&rows))
		dump.WriteString(table + "\n" + rows + "\n")
	}
	return dump.String()
}

func TestARebuildGivesIdenticalRows(t *testing.T) {
	rig.OnBothLogs(t, func(t *testing.T, open rig.Opener) {
		s := newScene(t, open)
		ada, bob := s.story("ada"), s.story("bob")
		s.project(1)
		s.write(domain.GrantStream(ada.grant), domain.RefreshRotated{Parties: domain.Parties{UserID: ada.user, AppID: ada.app}, Generation: 2})
		s.write(domain.ConsentStream(ada.user, ada.app), domain.ConsentRevoked{UserID: ada.user, AppID: ada.app})
		s.write(domain.UserStream(uuid.New()), domain.ClaimOverruled{Kind: domain.EmailClaim})
		s.write(domain.UserStream(bob.user), domain.UserErased{})
		rig.Check(t, s.journal.ErasePersonKey(t.Context(), bob.user))
		s.project(1)
		live := s.dump()

		s.exec(`DROP TABLE ` + CoreSchema + `.sessions`)
		s.restart()
		s.project(100)
		if rebuilt := s.dump(); rebuilt != live || !strings.Contains(live, "ada@example.com") || strings.Contains(live, "bob@example.com") {
			t.Errorf("the rows must be the same, with Ada's address and without Bob's. Before:\n%s\nAfter:\n%s", live, rebuilt)
		}
	})
}
