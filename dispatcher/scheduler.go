package dispatcher

import (
	"context"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/dispatcher/queue"
	"github.com/grantlog/grantlog/internal/backoff"
	"github.com/grantlog/grantlog/internal/eventlog"
)

const (
	// stepGap lets finished lanes gather, so that a busy node takes leases in batches.
	stepGap     = 2 * time.Millisecond
	stepTimeout = 5 * time.Second
	pruneEvery  = time.Hour
)

// outageRetry paces the dispatcher while Postgres or the log is failing.
var outageRetry = backoff.Policy{Initial: 25 * time.Millisecond, Max: 2 * time.Second}

// scheduler leases due lanes and starts a round on each.
type scheduler struct {
	*Dispatcher
	rounds sync.WaitGroup

	// seen is the copy of the queue at the last look. It is trusted once it
	// reaches floor, which was the log's head when the copy was first seen.
	seen  queue.Stamp
	floor eventlog.Position
	// leasing says that Postgres may hold leases of this node.
	leasing  bool
	prunedAt time.Time

	mu   sync.Mutex
	held map[uuid.UUID]bool
}

func newScheduler(d *Dispatcher) *scheduler {
	return &scheduler{Dispatcher: d, held: map[uuid.UUID]bool{}, prunedAt: d.now()}
}

func (s *scheduler) run(ctx context.Context) {
	finishing, abort := context.WithCancel(context.WithoutCancel(ctx))
	defer abort()
	context.AfterFunc(ctx, func() { time.AfterFunc(s.limits.grace, abort) })

	for delays := outageRetry.Start(); ctx.Err() == nil; {
		if err := s.step(ctx, finishing); err != nil {
			s.trouble.report("cannot look for deliveries to send; retrying", err)
			delays.Wait(ctx)
			continue
		}
		delays.Reset()
		backoff.Sleep(ctx, stepGap)
		select {
		case <-s.woken:
		case <-time.After(s.limits.poll):
		case <-ctx.Done():
		}
	}
	s.rounds.Wait()
	handingOver, cancel := context.WithTimeout(context.WithoutCancel(ctx), s.limits.grace/3)
	defer cancel()
	_ = s.keepLeases(handingOver) // If it fails they expire.
}

// step starts rounds that run until stopping, and may finish an attempt until finishing.
func (s *scheduler) step(stopping, finishing context.Context) error {
	ctx, cancel := context.WithTimeout(finishing, stepTimeout)
	defer cancel()
	if err := s.keepLeases(ctx); err != nil {
		return err
	}
	due, err := s.look(ctx)
	if err != nil || s.seen.Checkpoint.Position < s.floor {
		return err
	}
	s.pruneIfDue(stopping)
	if !due {
		return nil
	}
	s.leasing = true
	leasedAt := time.Now()
	lanes, err := s.queue.Lease(ctx, s.seen, s.now(), s.limits.lanes-len(s.heldLanes()))
	for _, lane := range lanes {
		if s.hold(lane.ID) {
			s.rounds.Go(func() {
				if (&round{Dispatcher: s.Dispatcher, lane: lane, surelyLeasedAt: leasedAt}).run(stopping, finishing) {
					s.letGo(lane.ID)
				}
			})
		}
	}
	return err
}

// look reports whether anything is due. A copy that is new, or has gone back, may
// lack outcomes that the log holds, so it gets a new floor.
func (s *scheduler) look(ctx context.Context) (bool, error) {
	stamp, due, err := s.queue.Peek(ctx, s.now())
	if err != nil {
		return false, err
	}
	if !stamp.Continues(s.seen) {
		head, err := s.config.Journal.HeadFrom(ctx, stamp.Checkpoint)
		if err != nil {
			return false, err
		}
		s.floor = head
	}
	s.seen = stamp
	return due, nil
}

func (s *scheduler) keepLeases(ctx context.Context) error {
	if !s.leasing {
		return nil
	}
	held := s.heldLanes()
	err := s.queue.Keep(ctx, held)
	s.leasing = err != nil || len(held) > 0
	return err
}

func (s *scheduler) pruneIfDue(ctx context.Context) {
	now, trusted := s.now(), s.seen
	if now.Sub(s.prunedAt) < pruneEvery {
		return
	}
	s.prunedAt = now
	s.rounds.Go(func() {
		if err := s.queue.Prune(ctx, trusted, now); err != nil {
			s.trouble.report("cannot prune old deliveries", err)
		}
	})
}

// hold is false if a round is still running on a lane whose lease was lost and won again.
func (s *scheduler) hold(lane uuid.UUID) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	running := s.held[lane]
	s.held[lane] = true
	return !running
}

func (s *scheduler) letGo(lane uuid.UUID) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.held, lane)
	s.wake()
}

func (s *scheduler) heldLanes() []uuid.UUID {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Collect(maps.Keys(s.held))
}
