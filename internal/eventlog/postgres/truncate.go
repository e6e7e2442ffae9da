package postgres

import (
	"context"
	"maps"
	"slices"

	"github.com/grantlog/grantlog/internal/eventlog"
)

// These keep one statement well inside callTimeout.
const (
	streamsAtOnce = 500
	deletedAtOnce = 5000
)

// OFFSET keeps the search for each stream on the index.
const deleteThrough = `DELETE FROM grantlog_log.events WHERE ctid = ANY(ARRAY(
	SELECT doomed.ctid FROM unnest($1::text[], $2::bigint[]) AS given (stream, revision),
	LATERAL (SELECT ctid FROM grantlog_log.events WHERE stream = given.stream AND revision <= given.revision ORDER BY revision OFFSET 0) doomed
	LIMIT $3))`

// Truncate implements eventlog.Log. It takes no turn, so it holds up no append.
func (l *Log) Truncate(ctx context.Context, through map[string]eventlog.Revision) error {
	if err := eventlog.CheckTruncate(through); err != nil {
		return err
	}
	for streams := range slices.Chunk(slices.Sorted(maps.Keys(through)), streamsAtOnce) {
		revisions := make([]int64, len(streams))
		for i, stream := range streams {
			revisions[i] = int64(through[stream])
		}
		for more := true; more; {
			err := l.call(ctx, "truncate streams", func(ctx context.Context) error {
				deleted, err := l.pool.Exec(ctx, deleteThrough, streams, revisions, deletedAtOnce)
				more = deleted.RowsAffected() == deletedAtOnce
				return err
			})
			if err != nil {
				return err
			}
		}
	}
	return nil
}
