package projections

import (
	"context"
	"errors"
	"testing"

	"github.com/jackc/pgx/v5"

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
			s.run(runners[i])
			s.writeSome()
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
	s.writeSome()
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
