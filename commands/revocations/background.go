package revocations

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/commands"
	"github.com/grantlog/grantlog/projections/core"
)

const (
	// lookEvery is how often a server looks for orders that nobody works on.
	lookEvery = 3 * time.Second
	// abandonedAfter is how long a worker may be silent before another takes its order.
	abandonedAfter = 20 * time.Second
)

// RunRevocations finishes the orders that nobody works on, until ctx ends. Every server runs it.
func (s *Service) RunRevocations(ctx context.Context, logger *slog.Logger) {
	ticker := time.NewTicker(lookEvery)
	defer ticker.Stop()
	for {
		orders, err := s.core.UnfinishedRevocations(ctx, s.run.Now().Add(-noteLifetime))
		for _, r := range orders {
			err = errors.Join(err, s.takeOver(ctx, r))
		}
		if err != nil && !commands.Unavailable(err) {
			logger.Warn("a revocation failed; it will be tried again", "error", err)
		}
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		case <-s.wake:
		}
	}
}

// takeOver finishes an order if nobody works on it. Two servers that do so at the
// same moment waste some work, but each grant's stream lets only one of them end it.
func (s *Service) takeOver(ctx context.Context, r core.Revocation) error {
	n, found, err := s.readNote(ctx, r.ID)
	nothingLeft := !r.Listed && (!found || n.Done == r.Grants)
	if err != nil || nothingLeft || s.run.Now().Sub(n.WorkedAt) < abandonedAfter {
		return err
	}
	if err := s.saveNote(ctx, r.ID, note{Done: n.Done, WorkedAt: s.run.Now()}); err != nil {
		return err
	}
	return s.FinishRevocation(ctx, r.ID, nil)
}

// handOver lets a server take an order at its next look, even if ctx has ended.
// If that cannot be noted, the order is taken after abandonedAfter.
func (s *Service) handOver(ctx context.Context, id uuid.UUID, done int) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), time.Second)
	defer cancel()
	_ = s.saveNote(ctx, id, note{Done: done})
}

// wakeUp has this node look for orders now.
func (s *Service) wakeUp() {
	select {
	case s.wake <- struct{}{}:
	default:
	}
}
