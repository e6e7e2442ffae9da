package node

import (
	"context"
	"errors"
	"time"

	"github.com/grantlog/grantlog/commands"
	"github.com/grantlog/grantlog/internal/backoff"
)

const (
	upkeepEvery = time.Minute
	// pruneEvery is longer, since pruning reads every grant's row.
	pruneEvery = 30 * upkeepEvery
	// keepExpired spares rows that a node with a slow clock may still ask for.
	keepExpired = time.Hour
)

// keepUp does the chores that any node may do, and none needs to do on time.
func (n *Node) keepUp(ctx context.Context) {
	for pruned := (time.Time{}); ctx.Err() == nil; backoff.Sleep(ctx, upkeepEvery) {
		err := errors.Join(n.Accounts.FinishErasures(ctx), n.Operate.RotateSigningKeyIfDue(ctx), n.scratch.Prune(ctx), n.Projections.Tidy(ctx))
		if time.Since(pruned) >= pruneEvery {
			pruned, err = time.Now(), errors.Join(err, n.Core.Prune(ctx, n.config.Now().Add(-keepExpired)))
		}
		if err != nil && !commands.Unavailable(err) {
			n.Logger.Warn("upkeep failed; it will be tried again", "error", err)
		}
	}
}
