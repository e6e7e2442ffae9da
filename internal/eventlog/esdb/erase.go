package esdb

import (
	"context"
	"errors"

	client "github.com/EventStore/EventStore-Client-Go/v4/esdb"
	"github.com/google/uuid"

	"github.com/grantlog/grantlog/internal/eventlog"
)

// erasureMarkType is the type of the event that Erase gives a stream that has none.
const erasureMarkType = "StreamErased"

// Erase implements eventlog.Log. It tombstones the stream, since a soft delete
// would let it be written again. The bytes go at the next scavenge.
//
// At a restart the server forgets a tombstone on a stream that was never
// written, so an empty stream is given an event first.
func (l *Log) Erase(ctx context.Context, stream string) error {
	if err := eventlog.CheckErase(stream); err != nil {
		return err
	}
	_, err := l.write(ctx, stream, eventlog.NoStream, eventlog.Event{ID: uuid.New(), Type: erasureMarkType, Data: []byte(`{}`)})
	if err == nil || errors.Is(err, eventlog.ErrConflict) {
		_, err = call(ctx, l, func(a attempt) (*client.DeleteResult, error) {
			return a.client.TombstoneStream(a.ctx, l.prefix+stream, client.TombstoneStreamOptions{ExpectedRevision: client.Any{}})
		})
	}
	if errors.Is(err, eventlog.ErrErased) {
		return nil
	}
	return err
}

// marksErasure finds what an Erase left that was interrupted before its tombstone.
func marksErasure(r eventlog.Record) bool {
	return eventlog.Erasable(r.Stream) && r.Type == erasureMarkType
}
