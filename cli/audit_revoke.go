package cli

import (
	"crypto/rand"
	"strings"

	"github.com/spf13/cobra"

	"github.com/grantlog/grantlog/audit/format"
	"github.com/grantlog/grantlog/audit/investigate"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/journal"
)

func revokeCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "revoke",
		Short: "End every grant that has an event matching the filters",
		Long: "End every live grant that has an event matching the filters. Without --yes it only lists them.\n" +
			"It is safe to run again after an interruption." + timesHelp,
		Example: "  grantlog audit revoke --app shop --since 2030-03-01\n  grantlog audit revoke --app shop --since 2030-03-01 --yes --reason 'leaked secret'",
		Args:    cobra.NoArgs,
	}
	readQuery := addFilters(command, allFilters)
	confirmed := command.Flags().BoolP("yes", "y", false, "revoke them")
	command.Flags().Bool("dry-run", false, "only list them, as without --yes")
	command.MarkFlagsMutuallyExclusive("yes", "dry-run")
	return action(command, func(inv invocation) error {
		q, err := readQuery()
		if err != nil {
			return err
		}
		inv.Audit.Trail.Progress = readingProgress(command)
		revocation := investigate.Revocation{By: domain.Operator, Confirmed: *confirmed}
		if revocation.Filter, err = inv.Audit.Resolve(inv.ctx, q); err != nil {
			return err
		}
		return inv.revoke(revocation)
	})
}

func (inv invocation) revoke(revocation investigate.Revocation) error {
	const reportEvery = 2000
	// The request id ties each revocation to the order.
	ctx := journal.WithOrigin(inv.ctx, journal.Origin{RequestID: rand.Text(), Reason: journal.OriginOf(inv.ctx).Reason})
	var count int
	counted := func(yield func(investigate.Revoked, error) bool) {
		inv.Audit.RevokeFromLog(ctx, revocation)(func(r investigate.Revoked, err error) bool {
			if count++; count%reportEvery == 0 {
				inv.command.PrintErrf("%d grants so far\n", count)
			}
			return yield(r, err)
		})
	}
	err := printAll(inv.out, counted, func(r investigate.Revoked) []string {
		return []string{r.GrantID.String(), userCell(r.Parties), appCell(r.Parties), strings.Join(r.Scopes, " "), format.Time(r.UsedAt)}
	}, "grant", "user", "app", "scopes", "last used")
	switch {
	case err != nil:
	case revocation.Confirmed:
		inv.command.PrintErrf("Grants revoked: %d.\n", count)
	default:
		inv.command.PrintErrf("Live grants that match: %d. This was a dry run: add --yes to revoke them.\n", count)
	}
	return err
}
