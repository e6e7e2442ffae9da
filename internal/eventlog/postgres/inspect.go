package postgres

import (
	"context"

	"github.com/grantlog/grantlog/internal/database"
	"github.com/grantlog/grantlog/internal/eventlog"
)

var _ eventlog.Inspector = (*Log)(nil)

// Size implements eventlog.Inspector.
func (l *Log) Size(ctx context.Context) (eventlog.Size, error) {
	size := eventlog.Size{Measure: eventlog.Disk}
	err := l.call(ctx, "measure the log", func(ctx context.Context) error {
		return l.pool.QueryRow(ctx, `SELECT pg_total_relation_size('grantlog_log.events')`).Scan(&size.Bytes)
	})
	return size, err
}

// TryWrite implements eventlog.Inspector. Its row is never committed, so it need not wait for a turn.
func (l *Log) TryWrite(ctx context.Context) error {
	return l.call(ctx, "try an append", func(ctx context.Context) error {
		return database.Rehearse(ctx, l.pool, `INSERT INTO grantlog_log.events (stream, revision, id, type, data, metadata)
			VALUES ('~probe-' || gen_random_uuid(), 0, gen_random_uuid(), '$probe', '', '')`)
	})
}
