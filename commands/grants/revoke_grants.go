package grants

import (
	"context"
	"slices"
	"time"

	"github.com/google/uuid"
	"golang.org/x/sync/errgroup"

	"github.com/grantlog/grantlog/commands"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/internal/keys"
	"github.com/grantlog/grantlog/queries"
)

// parallelGrants lets appends share commits, and leaves connections for requests.
const parallelGrants = 8

// RevocableGrants returns those of the grants that still give access.
func (s *Service) RevocableGrants(ctx context.Context, by domain.Actor, ids []uuid.UUID) ([]queries.FoundGrant, error) {
	if err := by.MayInspect(); err != nil {
		return nil, err
	}
	grants := make([]queries.FoundGrant, len(ids))
	err := eachGrant(ctx, len(ids), func(ctx context.Context, i int) error {
		found, err := s.grants.FindCurrent(ctx, keys.Token{ID: ids[i]})
		found.Snapshot.Current = false // It will be old by the time it is revoked.
		grants[i] = found
		return err
	})
	return slices.DeleteFunc(grants, func(g queries.FoundGrant) bool { return !g.Snapshot.State.Revocable(g.Standing, s.run.Now()) }), err
}

// RevokeGrants records the order, then ends each grant. The order is recorded
// even with no grants, so that the repeat of an interrupted call waits until
// what that one revoked is visible.
func (s *Service) RevokeGrants(ctx context.Context, by domain.Actor, order domain.RevocationOrdered, grants []queries.FoundGrant) error {
	if err := by.MayAdminister(); err != nil {
		return err
	}
	order.Grants = len(grants)
	ordered, err := s.journal.Append(ctx,
		journal.Write{Stream: domain.RevocationStream(commands.NewStreamID()), Expected: eventlog.NoStream, Events: []domain.Event{order}, At: s.run.Now(), Actor: by})
	if err != nil {
		return err
	}
	err = eachGrant(ctx, len(grants), func(ctx context.Context, i int) error {
		_, err := commands.Execute(ctx, s.run, commands.Grant(by, uuid.Nil, grants[i].ID).From(grants[i].Snapshot),
			func(g domain.Grant, _ time.Time) ([]domain.Event, error) { return g.RevokeByOrder(), nil })
		return err
	})
	if err != nil {
		return err
	}
	return s.run.Await(ctx, ordered)
}

func eachGrant(ctx context.Context, count int, do func(context.Context, int) error) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(parallelGrants)
	for i := range count {
		group.Go(func() error { return do(ctx, i) })
	}
	return group.Wait()
}
