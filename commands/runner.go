// Package commands runs use cases. A command loads a stream's state, lets the
// domain decide, and appends at the revision that it loaded. This package has that
// loop; the use cases are in a sub-package for each concern, one a file.
package commands

import (
	"context"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/projections/core"
)

// Runner is what every command appends through.
type Runner struct {
	journal *journal.Journal
	core    *core.Model
	// visibilityWait is how long a command waits for core to show its event.
	visibilityWait time.Duration
	clock          func() time.Time
}

// NewRunner returns a Runner. The core read model must be running.
func NewRunner(j *journal.Journal, model *core.Model, visibilityWait time.Duration, clock func() time.Time) *Runner {
	return &Runner{journal: j, core: model, visibilityWait: visibilityWait, clock: clock}
}

// Now has the precision of stored times, so that state is the same before it
// is stored and after it is read back.
func (r *Runner) Now() time.Time { return r.clock().UTC().Truncate(time.Millisecond) }

// Await returns once every node can see the event at a position, or else ErrNotVisible.
func (r *Runner) Await(ctx context.Context, position eventlog.Position) error {
	usual, cancel := context.WithTimeout(ctx, r.visibilityWait)
	defer cancel()
	err := r.core.Await(usual, position)
	if late, _ := ctx.Value(patienceKey{}).(func()); err != nil && late != nil {
		late()
		err = r.core.Await(ctx, position)
	}
	if err != nil {
		return ErrNotVisible
	}
	return nil
}

type patienceKey struct{}

// WithPatience has commands wait for the read models for as long as ctx lasts.
// They call late when the usual wait is over. With a nil late, that wait is all.
func WithPatience(ctx context.Context, late func()) context.Context {
	return context.WithValue(ctx, patienceKey{}, late)
}

// Supports reports whether the log is at a format, or a later one. While it is not,
// each call reads the log, so a command that holds a Standing asks its Server instead.
func (r *Runner) Supports(ctx context.Context, format int) (bool, error) {
	return r.journal.Supports(ctx, format)
}

// ChangeUser is Execute on a user's stream.
func (r *Runner) ChangeUser(ctx context.Context, by domain.Actor, id uuid.UUID, decide Decision[domain.User]) (domain.User, error) {
	return Execute(ctx, r, User(by, id), decide)
}

// ChangeOwnAccount is ChangeUser for the signed-in user, under WhileSignedIn.
func (r *Runner) ChangeOwnAccount(ctx context.Context, login domain.Login, decide Decision[domain.User]) (domain.User, error) {
	return r.ChangeUser(ctx, login.Actor(), login.User.ID, WhileSignedIn(login, decide))
}

// WhileSignedIn checks the session again on the very state that is decided on,
// so that a session which a racing change has ended can do nothing more.
func WhileSignedIn(login domain.Login, decide Decision[domain.User]) Decision[domain.User] {
	return func(user domain.User, now time.Time) ([]domain.Event, error) {
		if err := login.StillLive(user, now); err != nil {
			return nil, err
		}
		return decide(user, now)
	}
}
