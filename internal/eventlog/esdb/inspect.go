package esdb

import (
	"context"
	"errors"
	"math"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/internal/eventlog"
)

var _ eventlog.Inspector = (*Log)(nil)

// Size implements eventlog.Inspector. The server keeps no size for a set of streams, but its positions are offsets in bytes.
func (l *Log) Size(ctx context.Context) (eventlog.Size, error) {
	origin, err := call(ctx, l, l.origin)
	if err != nil {
		return eventlog.Size{}, err
	}
	head, err := l.Head(ctx)
	return eventlog.Size{Bytes: int64(max(head, origin) - origin), Measure: eventlog.Span}, err
}

// TryWrite implements eventlog.Inspector, with an append that is bound to conflict. Only a leader that
// lets this user write answers so. It does not show that the server's disk has room.
func (l *Log) TryWrite(ctx context.Context) error {
	_, err := l.write(ctx, "~probe", math.MaxInt32, eventlog.Event{ID: uuid.New(), Type: "WriteTried", Data: []byte(`{}`)})
	if errors.Is(err, eventlog.ErrConflict) {
		return nil
	}
	return err
}
