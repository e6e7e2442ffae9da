package dev

import (
	"context"
	"errors"
	"time"

	"github.com/grantlog/grantlog/commands/operate"
	"github.com/grantlog/grantlog/internal/backoff"
	"github.com/grantlog/grantlog/node"
	"github.com/grantlog/grantlog/projections/core"
)

// upgradeLog raises the format of a log that an earlier release's dev made.
// If that dev was killed, it first waits for its lease to lapse.
func (i *instance) upgradeLog(ctx context.Context, n *node.Node) error {
	untilLapsed := backoff.Policy{Initial: 250 * time.Millisecond, MaxElapsed: core.ServingLease + time.Second}
	return untilLapsed.Retry(ctx, func(err error) bool { return errors.Is(err, operate.ErrOlderNodes) }, func() error {
		done, err := n.Operate.UpgradeLog(ctx)
		if err == nil && done.From < done.To {
			i.Logger.Info("upgraded the log", "from", done.From, "to", done.To)
		}
		return err
	})
}
