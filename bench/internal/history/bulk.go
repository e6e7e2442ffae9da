package history

import (
	"context"
	"sync"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/grantlog/grantlog/internal/eventlog"
)

// bulkLog gathers appends for one COPY into the embedded log. Without a pool,
// and for keys, which are read back at once, it passes them on.
type bulkLog struct {
	eventlog.Log
	pool *pgxpool.Pool

	mu   sync.Mutex
	rows [][]any
}

func (b *bulkLog) Append(ctx context.Context, stream string, expected eventlog.Revision, events ...eventlog.Event) (eventlog.Position, error) {
	if b.pool == nil || eventlog.Erasable(stream) {
		return b.Log.Append(ctx, stream, expected, events...)
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	for i, event := range events {
		b.rows = append(b.rows, []any{stream, int64(expected) + 1 + int64(i), [16]byte(event.ID), event.Type, event.Data, event.Metadata})
	}
	return 0, nil
}

func (b *bulkLog) flush(ctx context.Context) error {
	if len(b.rows) == 0 {
		return nil
	}
	_, err := b.pool.CopyFrom(ctx, pgx.Identifier{"grantlog_log", "events"},
		[]string{"stream", "revision", "id", "type", "data", "metadata"}, pgx.CopyFromRows(b.rows))
	b.rows = b.rows[:0]
	return err
}
