package cli

import (
	"context"
	"slices"

	"github.com/spf13/cobra"

	"github.com/grantlog/grantlog/commands"
	"github.com/grantlog/grantlog/domain"
)

func groupCommand() *cobra.Command {
	list := &cobra.Command{Use: "list", Short: "List the groups that have members", Args: cobra.NoArgs,
		Example: "  grantlog group list\n  grantlog user list --search group:ops"}
	return group("group", "Put users in groups",
		membersCommand("add", "Put users in a group", func(groups []string, name string) []string { return append(groups, name) }),
		membersCommand("remove", "Take users out of a group, which ends the grants that rest on it", func(groups []string, name string) []string {
			return slices.DeleteFunc(groups, func(held string) bool { return held == name })
		}),
		query(list, func(j job) error {
			groups, err := j.Core.Groups(j.ctx)
			if err != nil {
				return err
			}
			return j.out.list(each(groups), "name", "members")
		}),
	)
}

func membersCommand(verb, short string, edit func(groups []string, name string) []string) *cobra.Command {
	command := &cobra.Command{Use: verb + " GROUP (ID | EMAIL)...", Short: short, Example: "  grantlog group " + verb + " ops ada@example.com", Args: cobra.MinimumNArgs(2)}
	return action(command, func(j job) error {
		name := j.args[0]
		for _, user := range j.args[1:] {
			j.args = []string{user}
			err := j.changeUser(func(s *commands.Service, ctx context.Context, by domain.Actor, user domain.User) (domain.User, error) {
				return s.ChangeGroups(ctx, by, user, func(groups []string) []string { return edit(groups, name) })
			})
			if err != nil {
				return err
			}
		}
		return nil
	})
}
