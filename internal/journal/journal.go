// Package journal puts typed events on the log: it encodes them, encrypts what is
// personal, and runs the one subscriber loop.
package journal

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/google/uuid"
	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/backoff"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/horizon"
	"github.com/grantlog/grantlog/internal/keys"
)

// appendRetry repeats an append whose answer was lost, after 20, 200 and 600 ms.
var appendRetry = backoff.Policy{Initial: 20 * time.Millisecond, Max: 600 * time.Millisecond, Multiplier: 10, MaxRetries: 3}

// ErrWritesStopped comes together with eventlog.ErrUnavailable from a log that the operator has made read-only.
var ErrWritesStopped = errors.New("writes are stopped")

// Journal reads and writes domain events.
type Journal struct {
	log     eventlog.Log
	horizon *horizon.Finder
	ring    *keys.Ring
	people  *lru.Cache[uuid.UUID, cachedKey]
	// format is one that the log is known to have reached.
	format atomic.Int64
}

// Entry is an event with its place in the log and its metadata.
type Entry struct {
	Event    domain.Event
	Stream   domain.Stream
	Revision eventlog.Revision
	Position eventlog.Position
	ID       uuid.UUID
	Metadata
	// Horizon is the first event above the horizon, as that was when a subscriber read this entry.
	Horizon eventlog.Checkpoint
}

// Write is one atomic append.
type Write struct {
	Stream   domain.Stream
	Expected eventlog.Revision
	Events   []domain.Event
	At       time.Time
	Actor    domain.Actor
	// Person is whom the events are about, if anyone. Their key encrypts the
	// personal fields, and the caller's address unless the actor is a user.
	Person uuid.UUID
}

// Ring returns the installation's keys.
func (j *Journal) Ring() *keys.Ring { return j.ring }

// Head returns the position of the newest event.
func (j *Journal) Head(ctx context.Context) (eventlog.Position, error) { return j.log.Head(ctx) }

// TakeCensus starts to count the events between two positions, until ctx ends.
func (j *Journal) TakeCensus(ctx context.Context, after, through eventlog.Position) *eventlog.Census {
	return eventlog.TakeCensus(ctx, j.log, after, through)
}

// HeadFrom is Head, provided that a subscriber can go on from the checkpoint in this log.
func (j *Journal) HeadFrom(ctx context.Context, checkpoint eventlog.Checkpoint) (eventlog.Position, error) {
	if _, err := j.verify(ctx, checkpoint); err != nil {
		return 0, err
	}
	return j.log.Head(ctx)
}

// Append writes events with fresh random ids, and the Origin of ctx. It refuses
// what came with a later format than the log's, with domain.ErrNeedsUpgrade, and
// what the request cannot pay for, with a *budget.Exceeded.
func (j *Journal) Append(ctx context.Context, w Write) (eventlog.Position, error) {
	encoded, err := j.encode(ctx, w)
	if err != nil {
		return 0, err
	}
	undo, err := pay(ctx, w, encoded)
	if err != nil {
		return 0, err
	}
	var position eventlog.Position
	outage := func(err error) bool {
		return errors.Is(err, eventlog.ErrUnavailable) && !errors.Is(err, ErrWritesStopped)
	}
	err = appendRetry.Retry(ctx, outage, func() (err error) {
		position, err = j.log.Append(ctx, string(w.Stream), w.Expected, encoded...)
		noteWrite(ctx, err)
		return err
	})
	if storedNothing(err) {
		undo()
	}
	if err != nil {
		return 0, fmt.Errorf("append to a %s stream: %w", w.Stream.Kind(), err)
	}
	return position, nil
}

// Read returns a stream's events after a revision.
func (j *Journal) Read(ctx context.Context, stream domain.Stream, after eventlog.Revision) ([]Entry, error) {
	records, err := j.log.ReadStream(ctx, string(stream), after)
	if err != nil {
		return nil, fmt.Errorf("read a %s stream: %w", stream.Kind(), err)
	}
	return j.decodeAll(ctx, records)
}

// ReadAll returns up to limit events after a position.
func (j *Journal) ReadAll(ctx context.Context, after eventlog.Position, limit int) ([]Entry, error) {
	records, err := j.log.ReadAll(ctx, after, limit)
	if err != nil {
		return nil, fmt.Errorf("read the log: %w", err)
	}
	return j.decodeAll(ctx, records)
}
