package journal

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/google/uuid"
	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/keys"
)

// Open unwraps the log's key ring. An empty log is given its format number and
// a ring first; nodes may race to do so.
func Open(ctx context.Context, log eventlog.Log, master keys.MasterKey, now time.Time) (*Journal, error) {
	people, err := lru.New[uuid.UUID, cachedKey](cachedPeople)
	if err != nil {
		return nil, err
	}
	j := &Journal{log: log, people: people}
	_, err = j.readOrBegin(ctx, domain.ServerStream, now, func() (domain.Event, error) {
		return domain.LogFormatSet{Format: domain.LogFormat}, nil
	})
	if err != nil {
		return nil, err
	}
	newest, err := j.readOrBegin(ctx, domain.KeyRingStream, now, func() (domain.Event, error) {
		ring, err := keys.GenerateRing(master)
		return domain.KeyRingWrapped{Ring: ring}, err
	})
	if err != nil {
		return nil, err
	}
	wrapped, ok := newest.(domain.KeyRingWrapped)
	if !ok {
		return nil, fmt.Errorf("%w: %s ends in %s", ErrUnreadable, domain.KeyRingStream, TypeOf(newest))
	}
	if j.ring, err = keys.OpenRing(master, wrapped.Ring); err != nil {
		return nil, err
	}
	return j, nil
}

// readOrBegin returns a stream's newest event, writing first if it has none.
func (j *Journal) readOrBegin(ctx context.Context, stream domain.Stream, now time.Time, first func() (domain.Event, error)) (domain.Event, error) {
	for {
		entries, err := j.Read(ctx, stream, eventlog.NoStream)
		if err != nil {
			return nil, err
		}
		if len(entries) > 0 {
			return entries[len(entries)-1].Event, nil
		}
		event, err := first()
		if err != nil {
			return nil, err
		}
		_, err = j.Append(ctx, Write{Stream: stream, Expected: eventlog.NoStream, Events: []domain.Event{event}, At: now, Actor: domain.System})
		if !errors.Is(err, eventlog.ErrConflict) {
			return event, err
		}
		if !Pause(ctx, 20*time.Millisecond) {
			return nil, ctx.Err()
		}
	}
}
