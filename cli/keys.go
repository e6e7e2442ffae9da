package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/grantlog/grantlog/internal/keys"
)

func keysCommand() *cobra.Command {
	return group("keys", "Make and manage keys", generateKeyCommand(), auditKeyCommand(), listKeysCommand(), rotateKeyCommand(), withdrawKeyCommand(), changeMasterKeyCommand())
}

func generateKeyCommand() *cobra.Command {
	command := &cobra.Command{
		Use:     "generate",
		Short:   "Print a new master key",
		Long:    "Print a new master key. Without it the log cannot be served, so keep a copy, apart from your backups of the log.",
		Example: "  (umask 077; set -C; grantlog keys generate > master.key)",
		Args:    cobra.NoArgs,
	}
	asJSON := command.Flags().Bool("json", false, "print JSON")
	command.RunE = func(command *cobra.Command, _ []string) error {
		key := keys.GenerateMasterKey()
		if *asJSON {
			return printer{w: command.OutOrStdout(), json: true}.record(map[string]string{"master_key": key})
		}
		_, err := fmt.Fprintln(command.OutOrStdout(), key)
		return err
	}
	return command
}
