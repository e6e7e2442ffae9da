package operate

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/grantlog/grantlog/commands"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/projections/core"
)

// ErrOlderNodes means that raising the log's format would stop a node.
var ErrOlderNodes = errors.New("older nodes are still running")

// Upgrade is the log's format before and after UpgradeLog. They are equal if there is nothing to do.
type Upgrade struct{ From, To int }

// PlanUpgrade says what UpgradeLog would do, or why it would refuse. It needs no running read model.
func (s *Service) PlanUpgrade(ctx context.Context) (Upgrade, error) {
	server, err := journal.Load[domain.Server](ctx, s.journal, domain.ServerStream)
	plan := Upgrade{From: server.State.Format, To: domain.LogFormat}
	if err != nil || !server.State.UpgradeWaiting() {
		return plan, err
	}
	nodes, err := s.core.Nodes(ctx)
	if err != nil {
		return plan, err
	}
	process, working, err := s.core.FirstReleaseAtWork(ctx)
	if err != nil {
		return plan, err
	}
	switch err = refuseOlder(nodes); {
	case err != nil && process != "":
		err = fmt.Errorf("%w. The last of them to apply an event was %s", err, process)
	case working:
		err = errors.Join(err, fmt.Errorf("%w: %s (release 0.1.0) is catching up with the log. Stop it, and try again", ErrOlderNodes, process))
	}
	return plan, err
}

// UpgradeLog raises the log to this release's format, unless an older node is alive.
// One that starts meanwhile is either seen, or stops without having served.
// It is safe to repeat, and returns once every node acts on the new format.
func (s *Service) UpgradeLog(ctx context.Context) (Upgrade, error) {
	plan, err := s.PlanUpgrade(ctx)
	if err != nil {
		return plan, err
	}
	var raised journal.Snapshot[domain.Server]
	err = s.core.WithNodesFixed(ctx, func(ctx context.Context, nodes []core.Node) (err error) {
		raised, err = commands.ExecuteWithoutWait(ctx, s.run, serverTarget, func(server domain.Server, _ time.Time) ([]domain.Event, error) {
			if err := refuseOlder(nodes); err != nil && server.UpgradeWaiting() {
				return nil, err
			}
			return server.RaiseFormat(), nil
		})
		return err
	})
	if err != nil {
		return plan, err
	}
	return plan, commands.AwaitSnapshot(ctx, s.run, domain.ServerStream, raised)
}

func refuseOlder(nodes []core.Node) error {
	var older []string
	for _, node := range nodes {
		if node.Format < domain.LogFormat {
			older = append(older, node.String())
		}
	}
	if len(older) == 0 {
		return nil
	}
	return fmt.Errorf("%w, and cannot read format %d: %s. Replace or stop them, and try again; one that was killed counts for %.0f s more",
		ErrOlderNodes, domain.LogFormat, strings.Join(older, ", "), core.ServingLease.Seconds())
}
