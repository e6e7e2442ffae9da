package commands

import (
	"context"
	"slices"

	"github.com/google/uuid"
	"golang.org/x/sync/errgroup"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/internal/keys"
)

// parallelGrants lets appends share commits, and leaves connections for requests.
const parallelGrants = 8

// RevocableGrant is a grant that still gives access.
type RevocableGrant struct {
	ID       uuid.UUID
	Standing domain.Standing
	Snapshot journal.Snapshot[domain.Grant]
}

// RevocableGrants keeps those of the grants that revoking would change.
func (s *Service) RevocableGrants(ctx context.Context, by domain.Actor, ids []uuid.UUID) ([]RevocableGrant, error) {
	if err := by.MayInspect(); err != nil {
		return nil, err
	}
	grants := make([]RevocableGrant, len(ids))
	err := eachGrant(ctx, len(ids), func(ctx context.Context, i int) error {
		found, err := s.findGrant(ctx, keys.Token{ID: ids[i]})
		if err == nil {
			found, err = s.catchUpGrant(ctx, found)
		}
		grants[i] = RevocableGrant{ID: ids[i], Standing: found.standing, Snapshot: found.snapshot}
		return err
	})
	return slices.DeleteFunc(grants, func(g RevocableGrant) bool { return !g.Snapshot.State.Revocable(g.Standing, s.now()) }), err
}

// RevokeGrants records the order, then ends each grant. The order is recorded
// even with no grants, so that the repeat of an interrupted call waits until
// what that one revoked is visible.
func (s *Service) RevokeGrants(ctx context.Context, by domain.Actor, order domain.RevocationOrdered, grants []RevocableGrant) error {
	if err := by.MayAdminister(); err != nil {
		return err
	}
	order.Grants = len(grants)
	ordered, err := s.journal.Append(ctx,
		journal.Write{Stream: domain.RevocationStream(newStreamID()), Expected: eventlog.NoStream, Events: []domain.Event{order}, At: s.now(), Actor: by})
	if err != nil {
		return err
	}
	err = eachGrant(ctx, len(grants), func(ctx context.Context, i int) error {
		_, err := execute(ctx, s, change[domain.Grant]{stream: domain.GrantStream(grants[i].ID), actor: by, from: grants[i].Snapshot,
			decide: timeless(func(g domain.Grant) ([]domain.Event, error) { return g.RevokeByOrder(), nil })})
		return err
	})
	if err != nil {
		return err
	}
	return s.awaitVisible(ctx, ordered)
}

func eachGrant(ctx context.Context, count int, do func(context.Context, int) error) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(parallelGrants)
	for i := range count {
		group.Go(func() error { return do(ctx, i) })
	}
	return group.Wait()
}
