// Package cli is the command line. It alone reads flags and the environment.
package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/grantlog/grantlog/internal/cli/settings"
)

// Main runs the command line and returns the exit code.
func Main() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	context.AfterFunc(ctx, stop) // A second signal ends the process at once.
	var began bool
	command, err := newRoot(&began).ExecuteContextC(ctx)
	switch {
	case err == nil:
		return 0
	case !began:
		err = fmt.Errorf("%w: see `%s --help`", err, command.CommandPath())
	case ctx.Err() != nil && errors.Is(err, context.Canceled):
		err = errors.New("interrupted: it is safe to run the command again")
	}
	fmt.Fprintln(os.Stderr, "grantlog:", strings.Join(strings.Fields(strings.ReplaceAll(err.Error(), "\n", "; ")), " "))
	return 1
}

// newRoot sets began once the command line is understood.
func newRoot(began *bool) *cobra.Command {
	root := &cobra.Command{
		Use:           "grantlog",
		Short:         "An OAuth 2.0 and OpenID Connect server whose source of truth is an event log",
		Example:       "  grantlog dev\n  grantlog help settings",
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
		PersistentPreRunE: func(command *cobra.Command, _ []string) error {
			err := errors.Join(command.ValidateRequiredFlags(), command.ValidateFlagGroups())
			*began = err == nil
			return err
		},
	}
	root.PersistentFlags().String("data", ".grantlog", "the `folder` of the dev instance, used when no setting names another installation")
	settings.AddFlags(root.PersistentFlags())
	root.AddCommand(devCommand(), serveCommand(), userCommand(), groupCommand(), appCommand(), scopeCommand(), applyCommand(), keysCommand(), settingsTopic())
	root.AddCommand(auditCommand(), logCommand(), projectionsCommand(), doctorCommand())
	return root
}

// group holds commands. A name that it does not know is an error, not a request for help.
func group(name, short string, members ...*cobra.Command) *cobra.Command {
	command := &cobra.Command{Use: name, Short: short, Example: members[0].Example, Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error { return command.Help() }}
	command.AddCommand(members...)
	return command
}

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

func settingsTopic() *cobra.Command {
	var text strings.Builder
	text.WriteString("Each setting is an environment variable and a flag; the flag wins.\n")
	for _, s := range settings.All {
		fmt.Fprintf(&text, "\n%s, --%s", s.Name, s.Flag())
		if s.Secret {
			fmt.Fprintf(&text, "; or from a file, %s_FILE, --%s-file", s.Name, s.Flag())
		}
		fmt.Fprintf(&text, "\n    %s", strings.ReplaceAll(s.Help, "`", ""))
		if s.Default != "" {
			fmt.Fprintf(&text, " Default: %s", s.Default)
		}
	}
	return &cobra.Command{Use: "settings", Short: "Every setting, with its variable and its flag", Long: text.String()}
}
