package cli

import (
	"errors"
	"log/slog"
	"strings"

	"github.com/spf13/cobra"

	"github.com/grantlog/grantlog/cli/doctor"
	"github.com/grantlog/grantlog/cli/settings"
)

func doctorCommand() *cobra.Command {
	command := &cobra.Command{
		Use:     "doctor",
		Short:   "Check the settings, both stores, the keys and mail, and say what to change",
		Long:    "Check the settings, both stores, the keys and mail, and say what to change.\nIt appends no event and sends no mail. It exits non-zero if a check fails, but not for a warning.",
		Example: "  grantlog doctor",
		Args:    cobra.NoArgs,
	}
	asJSON := command.Flags().Bool("json", false, "print JSON, one object a line")
	command.RunE = func(command *cobra.Command, _ []string) error {
		return withSettings(command, func(values settings.Values, _ *slog.Logger) error {
			findings := doctor.Examine(command.Context(), values)
			err := printer{w: command.OutOrStdout(), json: *asJSON}.list(each(findings), "check", "result", "detail")
			var failures []string
			for _, finding := range findings {
				if finding.Result == doctor.Failed {
					failures = append(failures, finding.Check+": "+finding.Detail)
				}
			}
			if len(failures) > 0 {
				return errors.New(strings.Join(failures, "; "))
			}
			return err
		})
	}
	return command
}
