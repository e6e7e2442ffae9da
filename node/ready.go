package node

import (
	"context"
	"fmt"
	"time"

	"github.com/grantlog/grantlog/internal/backoff"
	"github.com/grantlog/grantlog/internal/eventlog"
)

// AwaitReady returns once the read models have caught up, and reports on the way if that takes long.
func (n *Node) AwaitReady(ctx context.Context) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	go n.reportCatchingUp(ctx)
	for n.Core.Ready(ctx) != nil {
		if n.projecting.Err() != nil {
			return context.Cause(n.projecting)
		}
		if !backoff.Sleep(ctx, 10*time.Millisecond) {
			return ctx.Err()
		}
	}
	return nil
}

// reportCatchingUp counts only the events that core lacks, and only once a start proves slow.
func (n *Node) reportCatchingUp(ctx context.Context) {
	const reportEvery = 2 * time.Second
	var census *eventlog.Census
	for backoff.Sleep(ctx, reportEvery) {
		reached, needed := n.Core.Progress()
		if needed == 0 {
			continue
		}
		if census == nil {
			census = n.Journal.TakeCensus(ctx, reached, needed)
		}
		if percent, counted := census.Percent(reached); counted {
			n.Logger.Info("building the read models", "done", fmt.Sprintf("%d%%", percent))
		} else {
			n.Logger.Info("building the read models")
		}
	}
}
