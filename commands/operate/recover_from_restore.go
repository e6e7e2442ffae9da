package operate

import (
	"context"
	"time"

	"github.com/grantlog/grantlog/commands"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/projections"
)

// RecoverFromRestore ends every session and grant, since the log may have lost
// their revocations, and then replaces the read models, which may hold what it
// lost. The rebuild takes the place of the usual wait for them.
func (s *Service) RecoverFromRestore(ctx context.Context, set *projections.Set, report func(projections.Progress)) error {
	_, err := commands.ExecuteWithoutWait(ctx, s.run, serverTarget, func(domain.Server, time.Time) ([]domain.Event, error) {
		return []domain.Event{domain.EveryoneSignedOut{}}, nil
	})
	if err != nil {
		return err
	}
	return set.Rebuild(ctx, set.Names(), projections.RebuildOptions{By: domain.Operator, AcceptLoss: true, Report: report})
}
