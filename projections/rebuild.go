package projections

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
)

// RebuildOptions says how to rebuild. The zero value is the usual way.
type RebuildOptions struct {
	// By is whom the audit trail names. It is the server unless set.
	By domain.Actor
	// AcceptLoss replaces a read model even if it holds events that the log does not.
	AcceptLoss bool
	// Report, if set, hears of the progress a few times a second.
	Report func(Progress)
}

// rebuild is one pass over the log that feeds a shadow of each read model.
type rebuild struct {
	*Set
	options   RebuildOptions
	shadows   []*shadow
	reached   eventlog.Position
	meter     meter
	startedAt time.Time
}

// Rebuild builds read models anew beside the ones in use, and returns once they
// have taken their place. It goes on from where an interrupted one stopped.
func (s *Set) Rebuild(ctx context.Context, names []string, options RebuildOptions) error {
	r, err := s.prepareRebuild(ctx, names, options)
	if err != nil {
		return err
	}
	return r.run(ctx)
}

// StartRebuild is Rebuild in the background, until Close. Statuses tells how it goes.
func (s *Set) StartRebuild(ctx context.Context, by domain.Actor, names ...string) error {
	r, err := s.prepareRebuild(ctx, names, RebuildOptions{By: by})
	if err != nil {
		return err
	}
	s.logger.Info("rebuilding", "projections", names, "request_id", journal.OriginOf(ctx).RequestID)
	s.background.Go(func() {
		if err := r.run(journal.WithOrigin(s.open, journal.OriginOf(ctx))); err == nil {
			s.logger.Info("rebuilt", "projections", names)
		} else if s.open.Err() == nil {
			s.logger.Error("the rebuild stopped; start it again to resume", "projections", names, "error", err)
		}
	})
	return nil
}

func (s *Set) prepareRebuild(ctx context.Context, names []string, options RebuildOptions) (*rebuild, error) {
	definitions, err := s.named(names)
	if err != nil {
		return nil, err
	}
	r := &rebuild{Set: s, options: options, startedAt: s.now()}
	for _, d := range definitions {
		sh := &shadow{Projection: s.copyOf(d, shadowSuffix), set: s, live: New(s.pool, d)}
		if sh.lock, err = s.lock(ctx, d.Schema); err == nil {
			r.shadows = append(r.shadows, sh)
			err = sh.open(ctx)
		}
		if errors.Is(err, errLocked) {
			err = domain.Refuse(domain.Conflict, "%s is already being rebuilt: wait for that to end", nameOf(d.Schema))
		}
		if err != nil {
			r.release()
			return nil, err
		}
	}
	r.reached = slices.MinFunc(r.shadows, func(a, b *shadow) int { return cmp.Compare(a.reached, b.reached) }).reached
	return r, nil
}

func (r *rebuild) release() {
	for _, sh := range r.shadows {
		sh.lock.release()
	}
}

func (r *rebuild) run(ctx context.Context) (err error) {
	defer r.release()
	defer func() {
		for _, sh := range r.shadows {
			if err != nil && ctx.Err() == nil {
				sh.NoteFailure(ctx, err)
			}
		}
	}()
	counting, stopCounting := context.WithCancel(ctx)
	defer stopCounting()
	if r.meter, err = r.newMeter(counting); err != nil {
		return err
	}
	if err := r.catchUp(ctx); err != nil {
		return err
	}
	for _, sh := range r.shadows {
		if sh.missingCheckpoint.Position != 0 && !r.options.AcceptLoss {
			return fmt.Errorf("%s is at position %d: %w", nameOf(sh.live.definition.Schema), sh.missingCheckpoint.Position, eventlog.ErrCheckpointLost)
		}
	}
	if err := r.each(ctx, (*shadow).finish); err != nil {
		return err
	}
	if err := r.catchUp(ctx); err != nil {
		return err
	}
	for _, sh := range r.shadows {
		if err := sh.swap(ctx); err != nil {
			return fmt.Errorf("put %s in place: %w", sh.definition.Schema, err)
		}
	}
	r.record(ctx)
	if r.options.Report != nil {
		r.options.Report(r.meter.at(r.reached, r.reached))
	}
	for _, sh := range r.shadows {
		if err := r.drop(ctx, sh.live.definition.Schema+retiredSuffix); err != nil {
			r.logger.Warn("the replaced tables are still in use; a node will drop them later", "error", err)
		}
	}
	return nil
}

// catchUp replays until what came meanwhile is little, since the swap holds up
// the live projector for as long as the rest takes.
func (r *rebuild) catchUp(ctx context.Context) error {
	const little = 500 * time.Millisecond
	for took, before := time.Duration(math.MaxInt64-1), time.Duration(math.MaxInt64); took > little && took < before; {
		began := time.Now()
		head, err := r.journal.Head(ctx)
		if err != nil {
			return err
		}
		err = r.journal.Replay(ctx, r.reached, head, func(ctx context.Context, after eventlog.Position, entries []journal.Entry) error {
			if err := r.each(ctx, func(sh *shadow, ctx context.Context) error { return sh.take(ctx, after, entries) }); err != nil {
				return err
			}
			r.reached = entries[len(entries)-1].Position
			return r.report(ctx, len(entries), head)
		})
		if err != nil {
			return err
		}
		took, before = time.Since(began), took
	}
	return nil
}

func (r *rebuild) each(ctx context.Context, step func(*shadow, context.Context) error) error {
	group, ctx := errgroup.WithContext(ctx)
	for _, sh := range r.shadows {
		group.Go(func() error { return step(sh, ctx) })
	}
	return group.Wait()
}

func (r *rebuild) report(ctx context.Context, events int, head eventlog.Position) error {
	if !r.meter.count(events) {
		return nil
	}
	progress := r.meter.at(r.reached, head)
	if r.options.Report != nil {
		r.options.Report(progress)
	}
	return r.each(ctx, func(sh *shadow, ctx context.Context) error {
		_, err := r.pool.Exec(ctx, `UPDATE `+sh.definition.Schema+`.checkpoint SET progress = $1`, progress)
		return err
	})
}
