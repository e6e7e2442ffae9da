package commands

import (
	"context"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/internal/keys"
)

// foundGrant is a grant and what it depends on.
type foundGrant struct {
	id       uuid.UUID
	snapshot journal.Snapshot[domain.Grant]
	standing domain.Standing
	// current is set when the stream itself was read to its end.
	current bool
}

// findGrant returns the grant's row, brought up to date from the log if it is
// missing or older than the token.
func (s *Service) findGrant(ctx context.Context, token keys.Token) (found foundGrant, err error) {
	found.id = token.ID
	if found.snapshot, found.standing, err = s.core.Grant(ctx, token.ID); err != nil {
		return found, err
	}
	row := found.snapshot.State
	if row.Exists() && row.Generation >= token.Generation {
		return found, nil
	}
	if found, err = s.catchUpGrant(ctx, found); err == nil && !row.Exists() {
		found.standing, err = s.core.StandingOf(ctx, found.snapshot.State)
	}
	return found, err
}

// findGrantToSpend is findGrant for a decision that counts only if it is appended.
func (s *Service) findGrantToSpend(ctx context.Context, token keys.Token) (foundGrant, error) {
	snapshot, recent := s.recent.issuerOf(token)
	if !recent {
		return s.findGrant(ctx, token)
	}
	standing, err := s.core.StandingOf(ctx, snapshot.State)
	return foundGrant{id: token.ID, snapshot: snapshot, standing: standing}, err
}

func (s *Service) catchUpGrant(ctx context.Context, found foundGrant) (_ foundGrant, err error) {
	if !found.current {
		found.snapshot, err = journal.CatchUp(ctx, s.journal, domain.GrantStream(found.id), found.snapshot)
		found.current = true
	}
	return found, err
}

// change is a decision by an app on the grant.
func (f foundGrant) change(client domain.Client, decide func(domain.Grant, time.Time) ([]domain.Event, error)) change[domain.Grant] {
	return change[domain.Grant]{
		stream: domain.GrantStream(f.id), actor: appActor(client), person: f.snapshot.State.UserID,
		from: f.snapshot, current: f.current, decide: decide,
		refusalWaits: func(g domain.Grant) bool { return g.Closed != domain.Live },
	}
}
