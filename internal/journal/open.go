package journal

import (
	"context"
	"errors"
	"time"

	"github.com/google/uuid"
	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/backoff"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/horizon"
	"github.com/grantlog/grantlog/internal/keys"
)

// Open unwraps the log's key ring. An empty log is given its format number and
// a ring first; nodes may race to do so.
func Open(ctx context.Context, log eventlog.Log, master keys.MasterKey, now time.Time) (*Journal, error) {
	people, err := lru.New[uuid.UUID, cachedKey](cachedPeople)
	if err != nil {
		return nil, err
	}
	j := &Journal{log: log, horizon: horizon.In(log), people: people}
	server, err := loadOrBegin[domain.Server](ctx, j, domain.ServerStream, now, func() (domain.Event, error) {
		return domain.LogFormatSet{Format: domain.LogFormat}, nil
	})
	if err != nil {
		return nil, err
	}
	j.format.Store(int64(server.Format))
	ring, err := loadOrBegin[domain.KeyRing](ctx, j, domain.KeyRingStream, now, func() (domain.Event, error) {
		ring, err := keys.GenerateRing(master)
		return domain.KeyRingWrapped{Ring: ring}, err
	})
	if err != nil {
		return nil, err
	}
	if j.ring, err = keys.OpenRing(master, ring); err != nil {
		return nil, err
	}
	return j, nil
}

// loadOrBegin returns a stream's state, writing its first event if it has none.
func loadOrBegin[S domain.State[S]](ctx context.Context, j *Journal, stream domain.Stream, now time.Time, first func() (domain.Event, error)) (S, error) {
	for {
		loaded, err := Load[S](ctx, j, stream)
		if err != nil || loaded.Length > 0 {
			return loaded.State, err
		}
		event, err := first()
		if err != nil {
			return loaded.State, err
		}
		_, err = j.Append(ctx, Write{Stream: stream, Expected: eventlog.NoStream, Events: []domain.Event{event}, At: now, Actor: domain.System})
		if !errors.Is(err, eventlog.ErrConflict) {
			return loaded.State.Evolve(event, now), err
		}
		if !backoff.Sleep(ctx, 20*time.Millisecond) {
			return loaded.State, ctx.Err()
		}
	}
}
