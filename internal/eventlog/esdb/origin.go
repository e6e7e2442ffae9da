package esdb

import (
	"context"
	"errors"

	client "github.com/EventStore/EventStore-Client-Go/v4/esdb"
	"github.com/google/uuid"

	"github.com/grantlog/grantlog/internal/eventlog"
)

// originStream holds one event that comes before all of the log's own, so that
// reading from the start skips what a shared store held by then. A log without
// it is read from the store's start. No caller can name the stream.
const originStream = "~origin"

// MarkOrigin vouches that nothing has been written under the prefix. Append does
// the same for a new log, but must first scan the whole store to know.
func (l *Log) MarkOrigin(ctx context.Context) error {
	_, err := l.write(ctx, originStream, eventlog.NoStream, eventlog.Event{ID: uuid.New(), Type: "LogBegan", Data: []byte(`{}`)})
	if errors.Is(err, eventlog.ErrConflict) || errors.Is(err, eventlog.ErrErased) {
		return nil
	}
	return err
}

// markOriginIfEmpty comes before every append, so no racing writer's event can precede the mark.
func (l *Log) markOriginIfEmpty(ctx context.Context) error {
	if l.begun.Load() {
		return nil
	}
	known, err := call(ctx, l, l.origin)
	if err == nil && known == 0 {
		known, err = l.Head(ctx)
	}
	if err == nil && known == 0 {
		err = l.MarkOrigin(ctx)
	}
	if err == nil {
		l.begun.Store(true)
	}
	return err
}

// origin returns the mark's position, or zero if there is none.
func (l *Log) origin(a attempt) (position eventlog.Position, err error) {
	read, err := a.client.ReadStream(a.ctx, l.prefix+originStream, client.ReadStreamOptions{}, 1)
	if err == nil {
		err = drain(read, func(event *client.RecordedEvent) {
			if l.isOrigin(event) {
				position = eventlog.Position(event.Position.Commit)
			}
		})
	}
	if clientCode(err) == client.ErrorCodeStreamDeleted {
		return 0, nil
	}
	return position, err
}

func (l *Log) isOrigin(event *client.RecordedEvent) bool {
	return event.EventNumber == 0 && event.StreamID == l.prefix+originStream
}
