package commands

import (
	"context"
	"errors"
	"math/rand/v2"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
)

const (
	conflictPatience = 10 * time.Second
	longestBackOff   = 64 * time.Millisecond
)

// change is one decision on one stream.
type change[S domain.State[S]] struct {
	stream domain.Stream
	actor  domain.Actor
	person uuid.UUID
	// from is a snapshot to decide on first. Unless current is set it may be
	// stale, and then counts only if the append at its revision succeeds.
	from    journal.Snapshot[S]
	current bool
	decide  func(state S, now time.Time) ([]domain.Event, error)
	// hot skips the wait for the read models on success. It is for what issues a code
	// or token, for which the log itself answers, and for a step whose successor waits.
	hot bool
	// refusalWaits marks a state that a refusal, too, tells the caller of, such as that access is gone.
	refusalWaits func(S) bool
	// written, if set, is given the snapshot after a successful decision.
	written func(journal.Snapshot[S])
}

// execute decides, appends at the revision it decided on, and decides again if
// it lost a race. It returns the new state with the decision's refusal, once
// every node can see the outcome.
func execute[S domain.State[S]](ctx context.Context, s *Service, c change[S]) (S, error) {
	snapshot, current, usable := c.from, c.current, c.current || c.from.Length > 0
	var refusal error
	var appended bool
	err := retryConflicts(ctx, func() (err error) {
		for {
			if !usable {
				if snapshot, err = journal.CatchUp(ctx, s.journal, c.stream, snapshot); err != nil {
					return err
				}
				current = true
			}
			usable = false
			now := s.now()
			var events []domain.Event
			events, refusal = c.decide(snapshot.State, now)
			if appended = len(events) > 0; appended {
				snapshot, err = appendTo(ctx, s, snapshot, journal.Write{Stream: c.stream, Events: events, At: now, Actor: c.actor, Person: c.person})
			}
			if appended || current {
				return err
			}
		}
	})
	if err != nil {
		return snapshot.State, err
	}
	if c.written != nil && refusal == nil {
		c.written(snapshot)
	}
	mustShow := !c.hot
	if refusal != nil {
		mustShow = appended || c.refusalWaits != nil && c.refusalWaits(snapshot.State)
	}
	if mustShow {
		// A row shows its events in this release's read model, but maybe not yet in another's.
		position, err := journal.PositionOf(ctx, s.journal, c.stream, snapshot)
		if err == nil {
			err = s.awaitVisible(ctx, position)
		}
		if err != nil {
			return snapshot.State, err
		}
	}
	return snapshot.State, refusal
}

// appendTo writes at a snapshot's revision, and returns the snapshot after the write.
func appendTo[S domain.State[S]](ctx context.Context, s *Service, snapshot journal.Snapshot[S], w journal.Write) (journal.Snapshot[S], error) {
	w.Expected = snapshot.Revision()
	position, err := s.journal.Append(ctx, w)
	if err != nil {
		return snapshot, err
	}
	for _, event := range w.Events {
		snapshot = snapshot.With(journal.Entry{Event: event, Position: position, Metadata: journal.Metadata{Time: w.At}})
	}
	return snapshot, nil
}

// retryConflicts repeats an attempt that lost a race. It backs off, since the
// winner's event may not be readable yet.
func retryConflicts(ctx context.Context, attempt func() error) error {
	began := time.Now()
	for backOff := time.Millisecond; ; backOff = min(2*backOff, longestBackOff) {
		err := attempt()
		if !errors.Is(err, eventlog.ErrConflict) || time.Since(began) > conflictPatience || !journal.Pause(ctx, backOff/2+rand.N(backOff)) {
			return err
		}
	}
}

func (s *Service) awaitVisible(ctx context.Context, position eventlog.Position) error {
	ctx, cancel := context.WithTimeout(ctx, s.policy.VisibilityWait)
	defer cancel()
	if s.core.Await(ctx, position) != nil {
		return ErrNotVisible
	}
	return nil
}

func (s *Service) changeUser(ctx context.Context, by domain.Actor, id uuid.UUID, decide func(domain.User, time.Time) ([]domain.Event, error)) (domain.User, error) {
	return execute(ctx, s, change[domain.User]{stream: domain.UserStream(id), actor: by, person: id, decide: decide})
}

func (s *Service) changeApp(ctx context.Context, by domain.Actor, id uuid.UUID, decide func(domain.App, time.Time) ([]domain.Event, error)) (domain.App, error) {
	return execute(ctx, s, change[domain.App]{stream: domain.AppStream(id), actor: by, decide: decide})
}

func (s *Service) changeConsent(ctx context.Context, by domain.Actor, user, app uuid.UUID, decide func(domain.Consent) ([]domain.Event, error)) (domain.Consent, error) {
	return execute(ctx, s, change[domain.Consent]{stream: domain.ConsentStream(user, app), actor: by, person: user, decide: timeless(decide)})
}

// timeless adapts a decision that does not depend on the time.
func timeless[S any](decide func(S) ([]domain.Event, error)) func(S, time.Time) ([]domain.Event, error) {
	return func(state S, _ time.Time) ([]domain.Event, error) { return decide(state) }
}
