// Package projections is the engine of the Postgres read models: it keeps each one
// up to date with the log, rebuilds it and verifies it. It knows none of them.
//
// Every node projects. A batch locks the checkpoint, skips what another node
// has applied, and commits its rows with the new checkpoint, so there is no
// leader to elect and no event is applied twice.
package projections

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/grantlog/grantlog/internal/database"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
)

// ErrStale means the read models may lack something that was acknowledged, so
// they answer nothing.
var ErrStale = errors.New("the read models are catching up with the log")

// Definition is one read model. Its SQL names tables without their schema.
type Definition struct {
	// Schema carries the version: a change to Tables or Apply that alters rows
	// needs a new schema, which is then built from the log.
	Schema string
	// Replaces names earlier versions' schemas, each with the format of the log from which no release can use it.
	Replaces map[string]int
	// The first column of each table is its key.
	Tables string
	// Indexes are those that only queries need. A rebuild adds them last.
	Indexes string
	// Prunable says, for each table that is pruned, when a row may be gone: SQL about "replayed" and "clock.now".
	Prunable map[string]string
	// Archived says, for each table that rests on traffic, when a row may differ from a replay that
	// begins at the horizon: SQL about "live", "replayed", "clock.now" and "clock.horizon".
	Archived map[string]string
	// Apply must be deterministic: no clock, randomness or side effect.
	Apply func(ctx context.Context, tx pgx.Tx, entries []journal.Entry) error
}

// Projection keeps a Definition's tables and checkpoint. It is a journal.Subscriber.
type Projection struct {
	pool       *pgxpool.Pool
	definition Definition
	// unserved marks a copy that nothing queries, as in a rebuild or a verification. Its
	// tables are made without Indexes, and its commits do not wait for the disk: the
	// commit that swaps it in flushes all that came before.
	unserved bool
}

// New prepares a projection. Its tables are made on first use.
func New(pool *pgxpool.Pool, definition Definition) *Projection {
	return &Projection{pool: pool, definition: definition}
}

// Holder names this process to operators.
var Holder = func() string {
	host, _ := os.Hostname() // Without it the process id has to do.
	return fmt.Sprintf("%s:%d", host, os.Getpid())
}()

// The time-out frees the checkpoint from a node that froze while holding it. A
// plan made for a new, tiny table must not go on scanning it as it grows.
const enterSchema = `SELECT set_config('search_path', $1, true), set_config('idle_in_transaction_session_timeout', '5s', true),
	set_config('enable_seqscan', 'off', true), set_config('jit', 'off', true)`

var (
	errIncomplete = errors.New("the read model's tables are missing")
	errRetired    = errors.New("a rebuild has replaced the tables")
)

// Checkpoint returns the last event applied. If any table is missing, it
// starts the whole read model over.
func (p *Projection) Checkpoint(ctx context.Context) (eventlog.Checkpoint, error) {
	checkpoint, err := p.readCheckpoint(ctx)
	if errors.Is(err, errIncomplete) {
		if err = p.create(ctx); err == nil {
			checkpoint, err = p.readCheckpoint(ctx)
		}
	}
	if err != nil {
		return checkpoint, fmt.Errorf("read the checkpoint of %s: %w", p.definition.Schema, err)
	}
	return checkpoint, nil
}

func (p *Projection) completeCheckpointSQL() string {
	return fmt.Sprintf(`SELECT position, event_id FROM %[1]s.checkpoint
		WHERE NOT EXISTS (SELECT FROM unnest(tables) AS name WHERE to_regclass('%[1]s.' || name) IS NULL)`, p.definition.Schema)
}

func (p *Projection) readCheckpoint(ctx context.Context) (eventlog.Checkpoint, error) {
	var checkpoint eventlog.Checkpoint
	err := p.pool.QueryRow(ctx, p.completeCheckpointSQL()).Scan(&checkpoint.Position, &checkpoint.EventID)
	if database.Missing(err) || errors.Is(err, pgx.ErrNoRows) {
		return checkpoint, errIncomplete
	}
	return checkpoint, err
}

func (p *Projection) create(ctx context.Context) error {
	schema := p.definition.Schema
	return pgx.BeginFunc(ctx, p.pool, func(tx pgx.Tx) error {
		if _, err := tx.Exec(ctx, enterSchema+`, pg_advisory_xact_lock(hashtextextended($1, 0))`, schema); err != nil {
			return err
		}
		if done, err := p.createdMeanwhile(ctx, tx); done || err != nil {
			return err
		}
		steps := []string{`DROP SCHEMA IF EXISTS ` + schema + ` CASCADE`, `CREATE SCHEMA ` + schema, checkpointTable, p.definition.Tables,
			fmt.Sprintf(`INSERT INTO checkpoint (tables, indexed) SELECT array_agg(tablename), %t FROM pg_tables WHERE schemaname = current_schema()`, !p.unserved)}
		if !p.unserved {
			steps = append(steps, p.definition.Indexes)
		}
		_, err := tx.Exec(ctx, strings.Join(steps, ";\n"))
		return err
	})
}

func (p *Projection) createdMeanwhile(ctx context.Context, tx pgx.Tx) (bool, error) {
	var exists bool
	err := tx.QueryRow(ctx, `SELECT EXISTS (SELECT FROM pg_tables WHERE schemaname = $1 AND tablename = 'checkpoint')`, p.definition.Schema).Scan(&exists)
	if err == nil && exists {
		err = tx.QueryRow(ctx, `SELECT EXISTS (`+p.completeCheckpointSQL()+`)`).Scan(&exists)
	}
	return exists, err
}

// Apply commits the entries' rows together with the checkpoint.
func (p *Projection) Apply(ctx context.Context, after eventlog.Position, entries []journal.Entry) error {
	apply := func(tx pgx.Tx) error { return p.applyIn(ctx, tx, after, entries) }
	err := pgx.BeginFunc(ctx, p.pool, apply)
	if errors.Is(err, errRetired) { // It waited out a swap, and the name now leads to the new tables.
		err = pgx.BeginFunc(ctx, p.pool, apply)
	}
	if err != nil {
		return fmt.Errorf("project into %s: %w", p.definition.Schema, err)
	}
	return nil
}

func (p *Projection) applyIn(ctx context.Context, tx pgx.Tx, after eventlog.Position, entries []journal.Entry) error {
	var applied eventlog.Checkpoint
	var retired bool
	lock := &pgx.Batch{}
	lock.Queue(enterSchema, p.definition.Schema)
	if p.unserved {
		lock.Queue(`SET LOCAL synchronous_commit = off`)
	}
	if len(entries) > 100 { // A node that froze before it read a large answer is not idle, but stuck.
		lock.Queue(`SELECT set_config('tcp_user_timeout', '5s', true)`)
	}
	lock.Queue(`SELECT position, event_id, retired` + currentVersion(p.definition.Schema) + ` FOR UPDATE`).QueryRow(func(row pgx.Row) error { return row.Scan(&applied.Position, &applied.EventID, &retired) })
	switch err := tx.SendBatch(ctx, lock).Close(); {
	case errors.Is(err, pgx.ErrNoRows):
		return journal.ErrRewound
	case err != nil:
		return err
	case retired:
		return errRetired
	case applied.Position < after:
		return journal.ErrRewound
	case len(entries) > 0 && entries[0].Passes(applied):
		return journal.ErrBehindHorizon
	}
	first := slices.IndexFunc(entries, func(entry journal.Entry) bool { return entry.Position > applied.Position })
	if first < 0 {
		return nil
	}
	if err := p.definition.Apply(ctx, tx, entries[first:]); err != nil {
		return err
	}
	last := entries[len(entries)-1].Checkpoint()
	_, err := tx.Exec(ctx, `UPDATE `+p.definition.Schema+`.checkpoint SET position = $1, event_id = $2, holder = $3, applied_at = now() WHERE position = $4`,
		last.Position, last.EventID, Holder, applied.Position)
	return err
}

// StartOver has the next call of Checkpoint make the tables anew, unless the checkpoint has moved on.
func (p *Projection) StartOver(ctx context.Context, from eventlog.Checkpoint) error {
	_, err := p.pool.Exec(ctx, `DELETE FROM `+p.definition.Schema+`.checkpoint WHERE position = $1 AND event_id = $2`, from.Position, from.EventID)
	return err
}

// NoteFailure keeps an error for Statuses, if Postgres lets it.
func (p *Projection) NoteFailure(ctx context.Context, failure error) {
	ctx, cancel := context.WithTimeout(ctx, time.Second)
	defer cancel()
	_, _ = p.pool.Exec(ctx, `UPDATE `+p.definition.Schema+`.checkpoint SET error = $1, error_at = now()`, Holder+": "+failure.Error())
}
