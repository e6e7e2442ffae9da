// Package projections builds the Postgres read models and answers queries from them.
//
// Every node projects. A batch locks the checkpoint, skips what another node
// has applied, and commits its rows with the new checkpoint, so there is no
// leader to elect and no event is applied twice.
package projections

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/grantlog/grantlog/internal/database"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
)

// Definition is one read model. Its SQL names tables without their schema.
type Definition struct {
	// Schema carries the version: a change to Tables or Apply that alters rows
	// needs a new schema, which is then built from the log.
	Schema string
	Tables string
	// Apply must be deterministic: no clock, randomness or side effect.
	Apply func(ctx context.Context, tx pgx.Tx, entries []journal.Entry) error
}

// Projection keeps a Definition's tables and checkpoint. It is a journal.Subscriber.
type Projection struct {
	pool       *pgxpool.Pool
	definition Definition
}

// New prepares a projection. Its tables are made on first use.
func New(pool *pgxpool.Pool, definition Definition) *Projection {
	return &Projection{pool: pool, definition: definition}
}

// The epoch tells one build of a schema from the next.
const checkpointTable = `
	CREATE TABLE checkpoint (
		position bigint NOT NULL DEFAULT 0,
		event_id uuid   NOT NULL DEFAULT '00000000-0000-0000-0000-000000000000',
		epoch    uuid   NOT NULL DEFAULT gen_random_uuid(),
		tables   text[] NOT NULL
	)`

const firstCheckpoint = `INSERT INTO checkpoint (tables) SELECT array_agg(tablename) FROM pg_tables WHERE schemaname = current_schema()`

// The time-out frees the checkpoint from a node that froze while holding it.
const enterSchema = `SELECT set_config('search_path', $1, true), set_config('idle_in_transaction_session_timeout', '5s', true)`

var errIncomplete = errors.New("the read model's tables are missing")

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
		_, err := tx.Exec(ctx, fmt.Sprintf(`DROP SCHEMA IF EXISTS %[1]s CASCADE; CREATE SCHEMA %[1]s; %s; %s; %s`, schema, checkpointTable, p.definition.Tables, firstCheckpoint))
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
	err := pgx.BeginFunc(ctx, p.pool, func(tx pgx.Tx) error {
		var applied eventlog.Position
		lock := &pgx.Batch{}
		lock.Queue(enterSchema, p.definition.Schema)
		lock.Queue(`SELECT position FROM ` + p.definition.Schema + `.checkpoint FOR UPDATE`).QueryRow(func(row pgx.Row) error { return row.Scan(&applied) })
		if err := tx.SendBatch(ctx, lock).Close(); err != nil {
			return err
		}
		if applied < after {
			return journal.ErrRewound
		}
		first := slices.IndexFunc(entries, func(entry journal.Entry) bool { return entry.Position > applied })
		if first < 0 {
			return nil
		}
		if err := p.definition.Apply(ctx, tx, entries[first:]); err != nil {
			return err
		}
		last := entries[len(entries)-1]
		_, err := tx.Exec(ctx, `UPDATE `+p.definition.Schema+`.checkpoint SET position = $1, event_id = $2`, last.Position, last.ID)
		return err
	})
	if err != nil {
		return fmt.Errorf("project into %s: %w", p.definition.Schema, err)
	}
	return nil
}
