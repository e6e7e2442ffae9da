package cli

import (
	"context"
	"errors"
	"log/slog"
	"sync/atomic"

	"github.com/spf13/cobra"

	"github.com/grantlog/grantlog/cli/dev"
	"github.com/grantlog/grantlog/cli/settings"
	"github.com/grantlog/grantlog/internal/release"
	"github.com/grantlog/grantlog/node"
)

const defaultListen = "127.0.0.1:8080"

func serveCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "serve",
		Short: "Run a production node",
		Long:  "Run a production node: no demo data and no default password.\nIt needs the four settings of the example; `grantlog help settings` lists the rest.",
		Example: `  export GRANTLOG_ISSUER=https://id.example.com
  export GRANTLOG_DATABASE_URL=postgres://grantlog@db.internal/grantlog
  export GRANTLOG_EVENTSTORE_URL=esdb://events.internal:2113
  export GRANTLOG_MASTER_KEY_FILE=/run/secrets/grantlog-master-key
  grantlog serve --listen 0.0.0.0:8080`,
		Args: cobra.NoArgs,
	}
	address := command.Flags().String("listen", defaultListen, "the `address` to listen on")
	command.RunE = untilStopped(func(command *cobra.Command, ready func()) error { return serve(command, *address, ready) })
	return command
}

// untilStopped runs a server, which calls ready once it has started. Being stopped is
// no failure. Before ready that covers any error, since a step that is cut short
// may report whatever it was waiting for.
func untilStopped(run func(command *cobra.Command, ready func()) error) func(*cobra.Command, []string) error {
	return func(command *cobra.Command, _ []string) error {
		var started atomic.Bool
		err := run(command, func() { started.Store(true) })
		if command.Context().Err() != nil && (!started.Load() || errors.Is(err, context.Canceled)) {
			return nil
		}
		return err
	}
}

func serve(command *cobra.Command, address string, ready func()) error {
	values, options, err := gather(command)
	if err != nil {
		return err
	}
	logger := slog.New(slog.NewJSONHandler(command.ErrOrStderr(), options))
	config, err := values.Config(logger, settings.Issuer)
	if err != nil {
		return err
	}
	n, err := node.Open(command.Context(), config)
	if err != nil {
		return err
	}
	defer n.Close()
	handler, err := n.Handler()
	if err != nil {
		return err
	}
	listener, err := node.Listen(address, "--listen")
	if err != nil {
		return err
	}
	return n.Serve(command.Context(), listener, handler, func() error {
		ready()
		go paceCollector(command.Context())
		logger.Info("ready", "issuer", config.Site.Issuer, "listen", listener.Addr().String(), "version", release.Version,
			"rsa_signer", n.Journal.Ring().RSASigner())
		if config.Mailer == nil {
			logger.Warn(settings.SMTPURL.Name + " is not set, so sign-up, email verification, password reset, email changes and notices are off")
		}
		return nil
	})
}

func devCommand() *cobra.Command {
	command := &cobra.Command{
		Use:     "dev",
		Short:   "Run a private server with demo accounts, a demo app and a mail inbox",
		Long:    "Run a private server with its own Postgres, demo accounts, a demo app and a mail inbox.\nIt keeps its data in --data, and writes its passwords and settings to dev.json there.",
		Example: "  grantlog dev --listen 127.0.0.1:9000",
		Args:    cobra.NoArgs,
	}
	address := command.Flags().String("listen", defaultListen, "the loopback `address` to listen on; the issuer follows it")
	command.RunE = untilStopped(func(command *cobra.Command, ready func()) error {
		values, options, err := gather(command)
		if err != nil {
			return err
		}
		logger := slog.New(slog.NewTextHandler(command.ErrOrStderr(), options))
		return dev.Run(command.Context(), dev.Options{Dir: dataFolder(command), Listen: *address, Values: values, Logger: logger, Out: command.OutOrStdout(), Ready: ready})
	})
	return command
}

// gather reads the settings, and among them how much to log.
func gather(command *cobra.Command) (settings.Values, *slog.HandlerOptions, error) {
	values, err := settings.Gather(command.Flags())
	if err != nil {
		return nil, nil, err
	}
	level, err := values.Level()
	return values, &slog.HandlerOptions{Level: level}, err
}

func dataFolder(command *cobra.Command) string { return command.Flag("data").Value.String() }
