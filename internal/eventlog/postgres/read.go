package postgres

import (
	"context"
	"math"

	"github.com/jackc/pgx/v5"

	"github.com/grantlog/grantlog/internal/eventlog"
)

const (
	// streamPage keeps each query of a long stream well inside callTimeout.
	streamPage = 1000

	tombstoneRevision eventlog.Revision = math.MaxInt64
	maxPosition       eventlog.Position = math.MaxInt64

	selectRecords = `SELECT position, stream, revision, id, type, data, metadata FROM grantlog_log.events`
	notErasable   = `stream NOT LIKE '` + eventlog.ErasablePrefix + `%'`

	selectStream = selectRecords + ` WHERE stream = $1 AND revision > $2 ORDER BY revision LIMIT $3`
	selectAll    = selectRecords + ` WHERE position > $1 AND ` + notErasable + ` ORDER BY position LIMIT $2`
	selectSkip   = `SELECT coalesce(max(position), 0), count(*) FROM (` + selectAll + `) skipped`
	selectLast   = `SELECT newest.* FROM unnest($1::text[]) AS given (name),
		LATERAL (` + selectRecords + ` WHERE stream = name ORDER BY revision DESC LIMIT 1) newest`
	selectHead = `SELECT coalesce(max(position), 0) FROM grantlog_log.events WHERE ` + notErasable
)

// ReadStream implements eventlog.Log.
func (l *Log) ReadStream(ctx context.Context, stream string, after eventlog.Revision) ([]eventlog.Record, error) {
	if err := eventlog.CheckReadStream(stream, after); err != nil {
		return nil, err
	}
	var records []eventlog.Record
	for {
		page, err := l.query(ctx, "read a stream", selectStream, stream, int64(after), streamPage)
		if err != nil {
			return nil, err
		}
		if len(page) > 0 {
			after = page[len(page)-1].Revision
		}
		if after == tombstoneRevision {
			return nil, eventlog.ErrErased
		}
		records = append(records, page...)
		if len(page) < streamPage {
			return records, nil
		}
	}
}

// Last implements eventlog.Log.
func (l *Log) Last(ctx context.Context, streams ...string) ([]eventlog.Record, error) {
	if err := eventlog.CheckLast(streams); err != nil {
		return nil, err
	}
	found, err := l.query(ctx, "read the ends of streams", selectLast, streams)
	if err != nil {
		return nil, err
	}
	byStream := make(map[string]eventlog.Record, len(found))
	for _, r := range found {
		byStream[r.Stream] = r
	}
	last := make([]eventlog.Record, len(streams))
	for i, stream := range streams {
		if last[i] = byStream[stream]; last[i].Stream == "" || last[i].Revision == tombstoneRevision {
			last[i] = eventlog.Record{Stream: stream, Revision: eventlog.NoStream}
		}
	}
	return last, nil
}

// ReadAll implements eventlog.Log.
func (l *Log) ReadAll(ctx context.Context, after eventlog.Position, limit int) ([]eventlog.Record, error) {
	if err := eventlog.CheckLimit(limit); err != nil {
		return nil, err
	}
	return l.query(ctx, "read the log", selectAll, uint64(min(after, maxPosition)), limit)
}

// Skip implements eventlog.Log.
func (l *Log) Skip(ctx context.Context, after eventlog.Position, limit int) (last eventlog.Position, events int, err error) {
	if err := eventlog.CheckLimit(limit); err != nil {
		return after, 0, err
	}
	err = l.call(ctx, "count events", func(ctx context.Context) error {
		return l.pool.QueryRow(ctx, selectSkip, uint64(min(after, maxPosition)), limit).Scan((*uint64)(&last), &events)
	})
	return max(last, after), events, err
}

// Verify implements eventlog.Log.
func (l *Log) Verify(ctx context.Context, checkpoint eventlog.Checkpoint) error {
	if checkpoint == (eventlog.Checkpoint{}) {
		return nil
	}
	_, err := l.readAfter(ctx, checkpoint, 0)
	return err
}

// readAfter fetches the checkpoint's own event along with those after it. One
// snapshot thus proves that they continue the history the caller knows.
func (l *Log) readAfter(ctx context.Context, checkpoint eventlog.Checkpoint, limit int) ([]eventlog.Record, error) {
	if checkpoint == (eventlog.Checkpoint{}) {
		return l.ReadAll(ctx, 0, limit)
	}
	if checkpoint.Position == 0 {
		return nil, eventlog.ErrCheckpointLost
	}
	records, err := l.ReadAll(ctx, checkpoint.Position-1, min(limit, math.MaxInt-1)+1)
	if err != nil {
		return nil, err
	}
	if len(records) == 0 || records[0].Checkpoint() != checkpoint {
		return nil, eventlog.ErrCheckpointLost
	}
	return records[1:], nil
}

// Head implements eventlog.Log.
func (l *Log) Head(ctx context.Context) (eventlog.Position, error) {
	var head uint64
	err := l.call(ctx, "find the head of the log", func(ctx context.Context) error {
		return l.pool.QueryRow(ctx, selectHead).Scan(&head)
	})
	return eventlog.Position(head), err
}

func (l *Log) query(ctx context.Context, action, sql string, args ...any) (records []eventlog.Record, err error) {
	err = l.call(ctx, action, func(ctx context.Context) error {
		rows, err := l.pool.Query(ctx, sql, args...)
		if err != nil {
			return err
		}
		// The conversions keep pgx off its slow paths: reflection, and UUIDs as text.
		var r eventlog.Record
		columns := []any{
			(*uint64)(&r.Position), &r.Stream, (*int64)(&r.Revision), (*[16]byte)(&r.ID), &r.Type, &r.Data, &r.Metadata,
		}
		_, err = pgx.ForEachRow(rows, columns, func() error {
			records = append(records, r)
			return nil
		})
		return err
	})
	if err != nil {
		return nil, err
	}
	return records, nil
}
