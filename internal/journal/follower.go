package journal

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync/atomic"
	"time"

	"github.com/grantlog/grantlog/internal/backoff"
	"github.com/grantlog/grantlog/internal/eventlog"
)

const (
	batchLimit = 1000
	// batchWindow is how long events gather when nobody is waiting for them.
	batchWindow = 50 * time.Millisecond
	// idleCheck is how often a quiet follower looks for a store that was emptied.
	idleCheck = time.Second
)

var followRetry = backoff.Policy{Initial: 25 * time.Millisecond, Max: time.Second}

// ErrRewound means a subscriber's store is further back than it was, as after
// a restore. The follower starts again from the stored checkpoint.
var ErrRewound = errors.New("the subscriber's checkpoint has moved back")

// Subscriber is something that keeps its own checkpoint.
type Subscriber interface {
	// Checkpoint returns the last event applied.
	Checkpoint(ctx context.Context) (eventlog.Checkpoint, error)
	// Apply takes the entries that come straight after a position. Another
	// node may have applied some already.
	Apply(ctx context.Context, after eventlog.Position, entries []Entry) error
}

// Follower feeds a subscriber every event, once and in order.
type Follower struct {
	journal    *Journal
	subscriber Subscriber
	logger     *slog.Logger
	progress   *progress
	window     time.Duration
	failure    atomic.Pointer[error]
}

// Follow prepares to feed a subscriber.
func (j *Journal) Follow(subscriber Subscriber, logger *slog.Logger) *Follower {
	return &Follower{journal: j, subscriber: subscriber, logger: logger, progress: newProgress(), window: batchWindow}
}

// Gathering sets how long events gather when nobody is waiting for them. Call it before Run.
func (f *Follower) Gathering(window time.Duration) *Follower {
	f.window = window
	return f
}

// Await returns once the subscriber holds the event at a position, and hurries
// it along meanwhile.
func (f *Follower) Await(ctx context.Context, position eventlog.Position) error {
	return f.progress.await(ctx, position)
}

// Reached is how far the subscriber is known to have come.
func (f *Follower) Reached() eventlog.Position { return f.progress.position() }

// Failure is why the follower is retrying, or nil while it follows.
func (f *Follower) Failure() error {
	if err := f.failure.Load(); err != nil {
		return *err
	}
	return nil
}

// noteFailure tells a subscriber that keeps its last error for operators.
func (f *Follower) noteFailure(ctx context.Context, err error) {
	if keeper, ok := f.subscriber.(interface{ NoteFailure(context.Context, error) }); ok {
		keeper.NoteFailure(ctx, err)
	}
}

// Run follows the log until ctx ends, riding out outages. It fails only when
// going on would give wrong answers: ErrUnreadable, or eventlog.ErrCheckpointLost.
func (f *Follower) Run(ctx context.Context) error {
	delays, reported := followRetry.Start(), ""
	for {
		err := f.follow(ctx, func() {
			if delays.Reset(); reported != "" {
				f.failure.Store(nil)
				f.logger.Info("following the log again")
				f.noteFailure(ctx, errors.New(reported)) // Its store may have been what was down.
				reported = ""
			}
		})
		switch {
		case ctx.Err() != nil:
			return nil //nolint:nilerr // Being stopped is not a failure.
		case errors.Is(err, ErrUnreadable), errors.Is(err, eventlog.ErrCheckpointLost):
			f.noteFailure(ctx, err)
			return err
		case err.Error() != reported:
			reported = err.Error()
			f.failure.Store(&err)
			f.logger.Warn("cannot follow the log; retrying", "error", err)
			f.noteFailure(ctx, err)
		}
		delays.Wait(ctx)
	}
}

// follow runs one subscription from the stored checkpoint until it fails.
func (f *Follower) follow(ctx context.Context, healthy func()) error {
	start, err := f.subscriber.Checkpoint(ctx)
	if err != nil {
		return err
	}
	if err = f.followFrom(ctx, start, healthy); errors.Is(err, eventlog.ErrCheckpointLost) {
		return f.confirmLost(ctx, start, err)
	}
	return err
}

func (f *Follower) followFrom(ctx context.Context, start eventlog.Checkpoint, healthy func()) error {
	// A position in another log must not satisfy Await.
	if err := f.journal.log.Verify(ctx, start); err != nil {
		return err
	}
	reached := start.Position
	if f.progress.position() < reached {
		f.journal.people.Purge() // What another node applied meanwhile may have held an erasure.
	}
	f.progress.set(reached)
	subscription := f.journal.log.Subscribe(start)
	defer subscription.Close()
	for {
		records, err := f.next(ctx, subscription, reached)
		if err != nil {
			return err
		}
		if len(records) > 0 {
			if err := f.apply(ctx, reached, records); err != nil {
				return err
			}
			reached = records[len(records)-1].Position
			f.progress.set(reached)
		}
		healthy()
		if 0 < len(records) && len(records) < batchLimit {
			f.progress.linger(ctx, f.window)
		}
	}
}

// next returns a batch, or none after a quiet spell.
func (f *Follower) next(ctx context.Context, subscription eventlog.Subscription, reached eventlog.Position) ([]eventlog.Record, error) {
	quiet, cancel := context.WithTimeout(ctx, idleCheck)
	defer cancel()
	records, err := subscription.Next(quiet, batchLimit)
	if err == nil || quiet.Err() == nil || ctx.Err() != nil {
		return records, err
	}
	stored, err := f.subscriber.Checkpoint(ctx)
	if err == nil && stored.Position < reached {
		return nil, ErrRewound
	}
	return nil, err
}

// confirmLost tells a lost checkpoint from a subscriber that was restored
// together with the log, as the embedded log and its read models are.
func (f *Follower) confirmLost(ctx context.Context, start eventlog.Checkpoint, lost error) error {
	stored, err := f.subscriber.Checkpoint(ctx)
	switch {
	case err != nil:
		return err
	case stored != start:
		return ErrRewound
	}
	return fmt.Errorf("at position %d: %w", start.Position, lost)
}

func (f *Follower) apply(ctx context.Context, after eventlog.Position, records []eventlog.Record) error {
	entries, err := f.journal.decodeForSubscriber(ctx, records)
	if err != nil {
		return err
	}
	return f.subscriber.Apply(ctx, after, entries)
}
