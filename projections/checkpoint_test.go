package projections

import (
	"context"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/internal/testkit/logtest/rig"
	"github.com/grantlog/grantlog/internal/testkit/pgtest"
)

var empty = Definition{Schema: "grantlog_empty_v1", Apply: func(context.Context, pgx.Tx, []journal.Entry) error { return nil }}

func TestAnOldSnapshotDoesNotSlowTheCheckpoint(t *testing.T) {
	t.Parallel()
	const table, batches = "grantlog_empty_v1.checkpoint", 1000
	pool, ctx := rig.Database(t), t.Context()
	projection, reader := &Projection{pool: pool, definition: empty, unserved: true}, NewReader(pool, empty.Schema)
	must(projection.Checkpoint(ctx))
	// With these statistics, a planner left to itself would scan the table for good.
	must(pool.Exec(ctx, `ALTER TABLE `+table+` SET (autovacuum_enabled = false); ANALYZE `+table))

	backup := must(pgx.ConnectConfig(ctx, pool.Config().ConnConfig))
	defer backup.Close(ctx)
	must(backup.Exec(ctx, `BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1`))

	var entry journal.Entry
	apply := func() {
		entry.Position++
		rig.Check(t, projection.Apply(ctx, entry.Position-1, []journal.Entry{entry}))
	}
	read := func() { must(reader.Read(ctx, Reached(entry.Position), NoQueries)) }
	for range batches {
		apply()
		read()
	}
	scan := pgtest.CountReads(t, pool, table, func() { must(pool.Exec(ctx, `SELECT holder FROM `+table)) }).Pages
	reading, writing := pgtest.CountReads(t, pool, table, read).Pages, pgtest.CountReads(t, pool, table, apply).Pages
	t.Logf("after %d batches a scan takes %d pages, a query %d and a batch %d", batches, scan, reading, writing)
	if scan < 15 || reading > 4 || writing > 18 {
		t.Error("want a scan to meet the dead versions, and the others to go past them")
	}
}

func TestACheckpointOfTheFirstReleaseIsRead(t *testing.T) {
	t.Parallel()
	pool, ctx := rig.Database(t), t.Context()
	projection := New(pool, empty)
	must(projection.Checkpoint(ctx))
	must(pool.Exec(ctx, `DROP INDEX grantlog_empty_v1.checkpoint_position_idx`))
	var entry journal.Entry
	entry.Position = eventlog.Position(7)
	rig.Check(t, projection.Apply(ctx, 0, []journal.Entry{entry}))

	var scans string
	seen := must(NewReader(pool, empty.Schema).Read(ctx, Reached(0), func(batch *pgx.Batch) {
		batch.Queue(`SELECT current_setting('enable_seqscan')`).QueryRow(func(row pgx.Row) error { return row.Scan(&scans) })
	}))
	if seen.Position != 7 || scans != "on" {
		t.Errorf("the position is %d, and the query ran with enable_seqscan %s", seen.Position, scans)
	}
}
