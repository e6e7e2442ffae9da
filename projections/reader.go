package projections

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/grantlog/grantlog/internal/database"
	"github.com/grantlog/grantlog/internal/eventlog"
)

// Generation changes when Postgres restarts or fails over, and when a read model
// is created anew. Any of these can take away rows that were committed.
type Generation struct {
	epoch [16]byte
	// serverStart is when Postgres started, in Unix microseconds.
	serverStart int64
}

// Watermark says which generation of a read model answered a query, and how far
// it had come in the log.
type Watermark struct {
	Generation Generation
	eventlog.Checkpoint
}

// Covers reports whether the read model still holds all that it held at an earlier watermark.
func (w Watermark) Covers(earlier Watermark) bool {
	return w.Generation == earlier.Generation && w.Position >= earlier.Position
}

// CoversSQL is Covers as a condition, for a statement that writes. It takes $1 to $3 from Watermark.Args.
func CoversSQL(schema string) string {
	return `(SELECT epoch = $1 AND pg_postmaster_start_time() = $2 AND position >= $3` + currentVersion(schema) + `)`
}

// Args is the arguments of a statement that uses CoversSQL. The statement's own begin at $4.
func (w Watermark) Args(own ...any) []any {
	return append([]any{w.Generation.epoch, time.UnixMicro(w.Generation.serverStart), w.Position}, own...)
}

// Reader queries a read model, and refuses answers that may be stale. It reads the
// checkpoint first and in the same round trip, so that no restart or rebuild can
// come between the check and the queries.
type Reader struct {
	pool          *pgxpool.Pool
	schema        string
	checkpointSQL string
}

// NewReader takes any columns that the read model has added to its checkpoint table.
func NewReader(pool *pgxpool.Pool, schema string, extraColumns ...string) Reader {
	// The first column gives the queries that follow the usual planner back.
	columns := append([]string{"set_config('enable_seqscan', NULL, true), epoch, pg_postmaster_start_time(), position, event_id"}, extraColumns...)
	return Reader{pool: pool, schema: schema, checkpointSQL: `SELECT ` + strings.Join(columns, ", ") + currentVersion(schema)}
}

// Read runs queries, and scans the checkpoint's extra columns into extra. It returns
// ErrStale if fresh rejects the watermark, or the tables are missing. After any
// error the caller must discard what the queries scanned.
func (r Reader) Read(ctx context.Context, fresh func(Watermark) bool, queries func(*pgx.Batch), extra ...any) (Watermark, error) {
	var w Watermark
	var serverStart time.Time
	batch := &pgx.Batch{}
	batch.Queue(database.AvoidSeqScans)
	batch.Queue(r.checkpointSQL).QueryRow(func(row pgx.Row) error {
		into := append(make([]any, 0, 5+len(extra)), nil, &w.Generation.epoch, &serverStart, &w.Position, (*[16]byte)(&w.EventID))
		return row.Scan(append(into, extra...)...)
	})
	queries(batch)
	err := r.pool.SendBatch(ctx, batch).Close()
	w.Generation.serverStart = serverStart.UnixMicro()
	switch {
	case err == nil && fresh(w):
		return w, nil
	case err == nil, database.Missing(err), errors.Is(err, pgx.ErrNoRows):
		return w, ErrStale
	}
	return w, fmt.Errorf("query %s: %w", r.schema, err)
}

// Reached accepts a read model that holds the event at a position. Reached(0) accepts any.
func Reached(position eventlog.Position) func(Watermark) bool {
	return func(w Watermark) bool { return w.Position >= position }
}

// NoQueries is for a Read of the watermark alone.
func NoQueries(*pgx.Batch) {}
