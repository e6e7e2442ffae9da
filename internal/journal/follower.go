package journal

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"sync/atomic"
	"time"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/backoff"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/horizon"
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
	// node may have applied some already. It fails with ErrBehindHorizon if they pass its checkpoint.
	Apply(ctx context.Context, after eventlog.Position, entries []Entry) error
	// StartOver forgets every event, unless the checkpoint has moved on from this one.
	StartOver(ctx context.Context, from eventlog.Checkpoint) error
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
		case errors.Is(err, ErrUnreadable), errors.Is(err, horizon.ErrDamaged), errors.Is(err, eventlog.ErrCheckpointLost):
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

// follow runs from the stored checkpoint until it fails.
func (f *Follower) follow(ctx context.Context, healthy func()) error {
	for {
		start, err := f.subscriber.Checkpoint(ctx)
		if err == nil {
			err = f.followFrom(ctx, start, healthy)
		}
		if errors.Is(err, eventlog.ErrCheckpointLost) || errors.Is(err, ErrBehindHorizon) {
			err = f.confirmLost(ctx, start, err)
		}
		if err != nil {
			return err
		}
	}
}

func (f *Follower) followFrom(ctx context.Context, start eventlog.Checkpoint, healthy func()) error {
	// A position in another log must not satisfy Await.
	line, err := f.journal.verify(ctx, start)
	if err != nil {
		return err
	}
	if f.progress.position() < start.Position {
		f.journal.people.Purge() // What another node applied meanwhile may have held an erasure.
	}
	f.progress.set(start.Position)
	if start.Position < line.Position() { // A subscription cannot begin below the horizon.
		if err := f.journal.Replay(ctx, start.Position, line.Position(), f.apply); err != nil {
			return err
		}
		start = line.Next.Checkpoint()
	}
	reached := start.Position
	subscription := f.journal.log.Subscribe(start)
	defer subscription.Close()
	for {
		records, err := f.next(ctx, subscription, reached)
		if err != nil {
			return err
		}
		if len(records) > 0 {
			if line, err = f.take(ctx, reached, records, line); err != nil {
				return err
			}
			reached = records[len(records)-1].Position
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

// confirmLost tells a lost checkpoint from a subscriber that was restored together with the
// log, as the embedded log and its read models are, and from one that the horizon has passed.
// It returns nil if only this node fell behind the horizon, while another kept the subscriber going.
func (f *Follower) confirmLost(ctx context.Context, start eventlog.Checkpoint, lost error) error {
	stored, err := f.subscriber.Checkpoint(ctx)
	if err == nil {
		_, err = f.journal.verify(ctx, stored)
	}
	switch {
	case errors.Is(err, ErrBehindHorizon):
		return cmp.Or(f.subscriber.StartOver(ctx, stored), fmt.Errorf("%w, so it is built anew", err))
	case err != nil && !errors.Is(err, eventlog.ErrCheckpointLost):
		return err
	case err == nil && stored.Position > max(start.Position, f.progress.position()):
		return nil
	case stored != start:
		return ErrRewound
	}
	return fmt.Errorf("at position %d: %w", start.Position, lost)
}

// take applies a subscription's batch, and returns the horizon. It looks for a new one only
// in a batch that moves it or is full: any other batch ends close to the head of the log.
func (f *Follower) take(ctx context.Context, after eventlog.Position, records []eventlog.Record, line horizon.Line) (_ horizon.Line, err error) {
	if len(records) == batchLimit || slices.ContainsFunc(records, func(r eventlog.Record) bool { return r.Stream == string(domain.HorizonStream) }) {
		if line, err = f.journal.horizon.Find(ctx); err != nil {
			return line, err
		}
		if after < line.Position() {
			return line, ErrBehindHorizon
		}
	}
	entries, err := f.journal.decodeForSubscriber(ctx, horizon.Page{Records: records, Line: line})
	if err == nil {
		err = f.apply(ctx, after, entries)
	}
	return line, err
}

func (f *Follower) apply(ctx context.Context, after eventlog.Position, entries []Entry) error {
	err := f.subscriber.Apply(ctx, after, entries)
	if err == nil {
		f.progress.set(entries[len(entries)-1].Position)
	}
	return err
}
