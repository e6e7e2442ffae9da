package cli

import (
	"strings"
	"testing"

	"github.com/spf13/cobra"
)

func TestEveryCommandHasAnExampleOfItself(t *testing.T) {
	var check func(*cobra.Command)
	check = func(command *cobra.Command) {
		if command.Runnable() && (command.Short == "" || !strings.Contains(command.Example, command.CommandPath())) {
			t.Errorf("%s lacks a summary or an example", command.CommandPath())
		}
		for _, member := range command.Commands() {
			check(member)
		}
	}
	check(newRoot(new(bool)))
}
