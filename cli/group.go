package cli

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/seq"
	"github.com/grantlog/grantlog/projections/core"
)

func groupCommand() *cobra.Command {
	list := &cobra.Command{Use: "list", Short: "List the groups that have members", Args: cobra.NoArgs,
		Example: "  grantlog group list\n  grantlog user list --search group:ops"}
	return group("group", "Put users in groups",
		membersCommand("add", "Put users in a group", func(groups []string, name string) []string { return append(groups, name) }),
		membersCommand("remove", "Take users out of a group, which ends the grants that rest on it", func(groups []string, name string) []string {
			return slices.DeleteFunc(groups, func(held string) bool { return held == name })
		}),
		query(list, func(inv invocation) error {
			return inv.out.list(seq.Map(inv.Core.Groups(inv.ctx, ""), func(g core.Group) any { return g }), "name", "members")
		}),
	)
}

func membersCommand(verb, short string, edit func(groups []string, name string) []string) *cobra.Command {
	command := &cobra.Command{Use: verb + " GROUP (ID | EMAIL)...", Short: short, Example: "  grantlog group " + verb + " ops ada@example.com", Args: cobra.MinimumNArgs(2)}
	return action(command, func(inv invocation) (err error) {
		name := strings.TrimSpace(inv.args[0])
		if name == "" {
			return errors.New("the group's name is empty: give it before the users")
		}
		users := make([]domain.User, len(inv.args)-1)
		for i := range users { // All are found first, so that a typing error changes nobody.
			if users[i], err = inv.findUser(inv.args[1+i]); err != nil {
				return fmt.Errorf("user %d of %d: %w", i+1, len(users), err)
			}
		}
		for i, user := range users {
			changed, err := inv.Accounts.ChangeGroups(inv.ctx, domain.Operator, user, func(groups []string) []string { return edit(groups, name) })
			if err != nil {
				return fmt.Errorf("user %d of %d: %w", i+1, len(users), err)
			}
			if slices.Equal(user.Groups.Names(), changed.Groups.Names()) {
				fmt.Fprintf(inv.command.ErrOrStderr(), "Nothing changed for user %d of %d. Names of groups are case-sensitive.\n", i+1, len(users))
			}
			if err := inv.printUser(changed); err != nil {
				return err
			}
		}
		return nil
	})
}
