package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/grantlog/grantlog/archiver"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/projections/core"
)

type logStatus struct {
	Format int `json:"format"`
	// NewestFormat is what `log upgrade` would raise the log to.
	NewestFormat   int         `json:"newest_format"`
	UpgradeWaiting bool        `json:"upgrade_waiting"`
	Nodes          []core.Node `json:"nodes"`
	LiveEvents     int         `json:"live_events"`
	archiver.Status
}

func logStatusCommand() *cobra.Command {
	return repair(&cobra.Command{
		Use:   "status",
		Short: "Show the log's format, the nodes' releases, and how many events are live and archived",
		Long: "Show the log's format, the release of each node that serves, the horizon, and the sizes of the live log and the archive.\n" +
			"It counts the live events by reading them all, which takes a while on a large log. Users' keys are not among them.",
		Example: "  grantlog log status --json",
		Args:    cobra.NoArgs,
	}, func(inv invocation) error {
		server, err := journal.Load[domain.Server](inv.ctx, inv.Journal, domain.ServerStream)
		if err != nil {
			return err
		}
		status := logStatus{Format: server.State.Format, NewestFormat: domain.LogFormat, UpgradeWaiting: server.State.UpgradeWaiting()}
		if status.Nodes, err = inv.Core.Nodes(inv.ctx); err != nil {
			return err
		}
		if status.Status, err = inv.Archiver.Status(inv.ctx); err != nil {
			return err
		}
		if !inv.out.json { // A person need not wait for the count to see these.
			printFormatAndNodes(inv.out, status)
			printHistory(inv.out, status.Status)
		}
		if status.LiveEvents, err = inv.Journal.Horizon().Count(inv.ctx, readingProgress(inv.command)); err != nil {
			return err
		}
		if inv.out.json {
			return inv.out.record(status)
		}
		_, err = fmt.Fprintf(inv.out.w, statusLine, "live_events", status.LiveEvents)
		return err
	})
}

const statusLine = "%-16s %v\n"

func printFormatAndNodes(out printer, status logStatus) {
	fmt.Fprintf(out.w, statusLine, "format", status.Format)
	if status.UpgradeWaiting {
		fmt.Fprintf(out.w, statusLine, "upgrade", fmt.Sprintf("waiting: `grantlog log upgrade` raises the log to format %d", status.NewestFormat))
	}
	for _, node := range status.Nodes {
		fmt.Fprintf(out.w, statusLine, "node", node)
	}
	if len(status.Nodes) == 0 {
		fmt.Fprintf(out.w, statusLine, "nodes", "none is serving")
	}
}

type logUpgrade struct {
	From     int  `json:"from"`
	To       int  `json:"to"`
	DryRun   bool `json:"dry_run"`
	Upgraded bool `json:"upgraded"`
}

func upgradeCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "upgrade",
		Short: "Raise the log to this release's format, once every node runs this release",
		Long: "Raise the log to this release's format, which turns on the features that need it. It appends one event, and nodes go on serving.\n" +
			"It refuses while a node of an earlier release is running, and is safe to repeat.\n" +
			"It cannot be undone: earlier releases no longer start on the log, so make a backup first.",
		Example: "  grantlog log upgrade --dry-run\n  grantlog log upgrade",
		Args:    cobra.NoArgs,
	}
	dryRun := command.Flags().Bool("dry-run", false, "say what would be done, or why it would be refused, and change nothing")
	addReason(command)
	return repair(command, func(inv invocation) error {
		plan, err := inv.Operate.PlanUpgrade(inv.ctx) // A refusal need not wait for the read models.
		if err == nil && !*dryRun {
			inv.StartProjecting()
			if err = inv.AwaitReady(inv.ctx); err == nil {
				plan, err = inv.Operate.UpgradeLog(inv.ctx)
			}
		}
		switch {
		case err != nil:
		case inv.out.json:
			err = inv.out.record(logUpgrade{From: plan.From, To: plan.To, DryRun: *dryRun, Upgraded: !*dryRun && plan.From < plan.To})
		case plan.From == plan.To:
			_, err = fmt.Fprintf(inv.out.w, "The log is already at format %d.\n", plan.To)
		case *dryRun:
			_, err = fmt.Fprintf(inv.out.w, "The log would be raised from format %d to format %d. No older node is running.\n", plan.From, plan.To)
		default:
			_, err = fmt.Fprintf(inv.out.w, "The log was raised from format %d to format %d.\n", plan.From, plan.To)
		}
		return err
	})
}
