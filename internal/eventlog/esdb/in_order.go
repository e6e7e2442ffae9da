package esdb

import (
	"context"
	"errors"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/internal/eventlog"
)

const (
	// fillerType marks the events that take a stream to the revision at which it is to begin.
	fillerType    = "~Filler"
	fillersAtOnce = 2000
)

// AppendInOrder implements eventlog.Log.
func (l *Log) AppendInOrder(ctx context.Context, records []eventlog.Record) error {
	if err := eventlog.CheckInOrder(records); err != nil {
		return err
	}
	for _, r := range records {
		_, err := l.Append(ctx, r.Stream, r.Revision-1, r.Event)
		if errors.Is(err, eventlog.ErrConflict) && r.Revision > 0 {
			if err = l.fill(ctx, r.Stream, r.Revision); err == nil {
				_, err = l.Append(ctx, r.Stream, r.Revision-1, r.Event)
			}
		}
		if errors.Is(err, eventlog.ErrErased) {
			return eventlog.ErrConflict
		} else if err != nil {
			return err
		}
	}
	return nil
}

// fill readies a stream to begin at a revision. The server numbers every stream
// from zero, so this writes empty events and hides them. It resumes after an interruption.
func (l *Log) fill(ctx context.Context, stream string, revision eventlog.Revision) error {
	last, err := l.last(ctx, stream)
	if err == nil && last.Revision != eventlog.NoStream && last.Type != fillerType {
		return eventlog.ErrConflict
	}
	for at := last.Revision; err == nil && at < revision-1; at += fillersAtOnce {
		fillers := make([]eventlog.Event, min(revision-1-at, fillersAtOnce))
		for i := range fillers {
			fillers[i] = eventlog.Event{ID: uuid.New(), Type: fillerType}
		}
		_, err = l.write(ctx, stream, at, fillers...)
	}
	if err != nil {
		return err
	}
	return l.hideBefore(ctx, stream, revision)
}
