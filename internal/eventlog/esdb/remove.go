package esdb

import (
	"context"
	"errors"

	client "github.com/EventStore/EventStore-Client-Go/v4/esdb"
	"golang.org/x/sync/errgroup"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/grantlog/grantlog/internal/eventlog"
)

// streamsAtOnce bounds the calls in flight for one Last or Remove. The server has no call for many streams.
const streamsAtOnce = 32

// Last implements eventlog.Log.
func (l *Log) Last(ctx context.Context, streams ...string) ([]eventlog.Record, error) {
	if err := eventlog.CheckLast(streams); err != nil {
		return nil, err
	}
	last := make([]eventlog.Record, len(streams))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(streamsAtOnce)
	for i, stream := range streams {
		group.Go(func() (err error) {
			last[i], err = l.last(ctx, stream)
			return err
		})
	}
	return last, group.Wait()
}

func (l *Log) last(ctx context.Context, stream string) (eventlog.Record, error) {
	none := eventlog.Record{Stream: stream, Revision: eventlog.NoStream}
	found, err := call(ctx, l, func(a attempt) (eventlog.Record, error) {
		found := none
		read, err := a.client.ReadStream(a.ctx, l.prefix+stream, client.ReadStreamOptions{Direction: client.Backwards, From: client.End{}}, 1)
		if err == nil {
			err = drain(read, func(event *client.RecordedEvent) { found = toRecord(event, stream) })
		}
		return found, err
	})
	if errors.Is(err, eventlog.ErrErased) || marksErasure(found) {
		return none, nil
	}
	return found, err
}

// Remove implements eventlog.Log. The bytes go at the next scavenge.
func (l *Log) Remove(ctx context.Context, records []eventlog.Record) error {
	if err := eventlog.CheckRemove(records); err != nil {
		return err
	}
	through := map[string]eventlog.Revision{}
	for _, r := range records {
		through[r.Stream] = r.Revision
	}
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(streamsAtOnce)
	for stream, revision := range through {
		group.Go(func() error { return l.truncate(ctx, stream, revision) })
	}
	return group.Wait()
}

// truncate tombstones a stream that is left with nothing. After any other
// kind of deletion, a scavenge would keep its last event, payload and all.
func (l *Log) truncate(ctx context.Context, stream string, through eventlog.Revision) error {
	last, err := l.last(ctx, stream)
	if err != nil || last.Revision == eventlog.NoStream {
		return err
	}
	if last.Revision <= through {
		_, err := call(ctx, l, func(a attempt) (*client.DeleteResult, error) {
			result, err := a.client.TombstoneStream(a.ctx, l.prefix+stream, client.TombstoneStreamOptions{ExpectedRevision: client.Revision(uint64(last.Revision))})
			if status.Code(err) == codes.FailedPrecondition && clientCode(err) != client.ErrorCodeStreamDeleted {
				err = eventlog.ErrConflict // The client names a wrong revision only for an append.
			}
			return result, err
		})
		if errors.Is(err, eventlog.ErrErased) {
			return nil
		} else if !errors.Is(err, eventlog.ErrConflict) {
			return err
		}
	}
	return l.hideBefore(ctx, stream, min(through, last.Revision)+1)
}

// hideBefore sets the stream's $tb.
func (l *Log) hideBefore(ctx context.Context, stream string, revision eventlog.Revision) error {
	_, err := call(ctx, l, func(a attempt) (*client.WriteResult, error) {
		var metadata client.StreamMetadata
		metadata.SetTruncateBefore(uint64(revision))
		options := client.AppendToStreamOptions{ExpectedRevision: client.Any{}, Deadline: new(silenceLimit)}
		return a.client.SetStreamMetadata(context.WithoutCancel(a.ctx), l.prefix+stream, options, metadata) // As in write.
	})
	if errors.Is(err, eventlog.ErrErased) {
		return nil
	}
	return err
}

// truncatedAway reports whether an error is the tombstone of a Remove, as opposed to that of an Erase.
func truncatedAway(stream string, err error) bool {
	return errors.Is(err, eventlog.ErrErased) && !eventlog.Erasable(stream)
}
