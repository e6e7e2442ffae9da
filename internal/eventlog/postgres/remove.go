package postgres

import (
	"context"
	"slices"

	"github.com/jackc/pgx/v5"

	"github.com/grantlog/grantlog/internal/eventlog"
)

// removedAtOnce keeps one statement well inside callTimeout.
const removedAtOnce = 5000

// The positions make it one pass over the index. The ids decide, since an import gives events other positions.
const deleteEvents = `DELETE FROM grantlog_log.events WHERE position BETWEEN $1 AND $2 AND id = ANY($3)`

// Remove implements eventlog.Log. It takes no turn, so it holds up no append.
func (l *Log) Remove(ctx context.Context, records []eventlog.Record) error {
	if err := eventlog.CheckRemove(records); err != nil {
		return err
	}
	for some := range slices.Chunk(records, removedAtOnce) {
		ids := make([][16]byte, len(some))
		for i, r := range some {
			ids[i] = r.ID
		}
		err := l.call(ctx, "remove events", func(ctx context.Context) error {
			// Only a plan that is made for these values searches the ids by hash.
			_, err := l.pool.Exec(ctx, deleteEvents, pgx.QueryExecModeCacheDescribe, int64(some[0].Position), int64(some[len(some)-1].Position), ids)
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}
