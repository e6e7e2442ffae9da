// Package revocations ends many grants on one order.
//
// An order names its grants, so any node can finish it. The list is in the order's
// stream, or in scratch on a log of format 1. Progress is always in scratch: if that
// is lost, the work starts over and passes the grants that have ended.
package revocations

import (
	"context"
	"time"

	"github.com/google/uuid"
	"golang.org/x/sync/errgroup"

	"github.com/grantlog/grantlog/commands"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/internal/scratch"
	"github.com/grantlog/grantlog/projections/core"
	"github.com/grantlog/grantlog/queries"
)

const (
	// parallelGrants lets appends share commits, and leaves connections for requests.
	parallelGrants = 8
	// batchSize is how many grants are ended between two reports of progress.
	batchSize = 200
	// noteLifetime is how long scratch keeps an order's progress, and on format 1 its list.
	noteLifetime = 7 * 24 * time.Hour
)

// Service gives orders and carries them out.
type Service struct {
	run     *commands.Runner
	journal *journal.Journal
	core    *core.Model
	scratch *scratch.Store
	grants  *queries.Grants
	// wake tells RunRevocations of a new order.
	wake chan struct{}
}

// New returns a Service.
func New(run *commands.Runner, j *journal.Journal, model *core.Model, notes *scratch.Store, grants *queries.Grants) *Service {
	return &Service{run: run, journal: j, core: model, scratch: notes, grants: grants, wake: make(chan struct{}, 1)}
}

func listKey(id uuid.UUID) string { return "revocation-list:" + id.String() }

// awaitHead returns once every node can see all that has been appended so far.
func (s *Service) awaitHead(ctx context.Context) error {
	head, err := s.journal.Head(ctx)
	if err != nil {
		return err
	}
	return s.run.Await(ctx, head)
}

func eachGrant(ctx context.Context, count int, do func(context.Context, int) error) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(parallelGrants)
	for i := range count {
		group.Go(func() error { return do(ctx, i) })
	}
	return group.Wait()
}
