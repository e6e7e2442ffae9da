package commands

import (
	"context"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/projections"
)

// RecoverFromRestore ends every session and grant, since the log may have lost
// their revocations, and then replaces the read models, which may hold what it
// lost. The rebuild takes the place of the usual wait for them.
func (s *Service) RecoverFromRestore(ctx context.Context, set *projections.Set, report func(projections.Progress)) error {
	err := retryConflicts(ctx, func() error {
		server, err := journal.Load[domain.Server](ctx, s.journal, domain.ServerStream)
		if err == nil {
			w := journal.Write{Stream: domain.ServerStream, Events: []domain.Event{domain.EveryoneSignedOut{}}, At: s.now(), Actor: domain.Operator}
			_, err = appendTo(ctx, s, server, w)
		}
		return err
	})
	if err != nil {
		return err
	}
	return set.Rebuild(ctx, set.Names(), projections.RebuildOptions{AcceptLoss: true, Report: report})
}
