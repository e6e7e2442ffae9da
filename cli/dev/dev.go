// Package dev runs a private installation from one folder: its own Postgres,
// demo accounts, a demo app and a mail inbox.
package dev

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"path/filepath"

	"github.com/grantlog/grantlog/api/ui"
	"github.com/grantlog/grantlog/cli/dev/demo"
	"github.com/grantlog/grantlog/cli/dev/demo/inbox"
	"github.com/grantlog/grantlog/cli/settings"
	"github.com/grantlog/grantlog/internal/archive"
	"github.com/grantlog/grantlog/internal/keys"
	"github.com/grantlog/grantlog/internal/localpg"
	"github.com/grantlog/grantlog/node"
)

// Options says where the instance lives.
type Options struct {
	Dir, Listen string
	Values      settings.Values
	Logger      *slog.Logger
	// Out is told when the instance is ready. It is never told a secret.
	Out io.Writer
	// Ready is called when the instance has started.
	Ready func()
}

// instance is a running Options.
type instance struct {
	Options
	folder   folder
	secrets  secrets
	listener net.Listener
	issuer   string
	// mail is nil if the operator named a relay.
	mail        *inbox.Inbox
	dialectApps map[string]describedApp
}

// Run serves until ctx ends, then stops its Postgres.
func Run(ctx context.Context, options Options) (err error) {
	i := &instance{Options: options, folder: folder(options.Dir)}
	release, err := i.folder.lock()
	if err != nil {
		return err
	}
	defer release()
	if i.listener, i.issuer, err = listen(options.Listen); err != nil {
		return err
	}
	defer i.listener.Close()
	if i.secrets, err = i.folder.secrets(); err != nil {
		return err
	}
	return i.folder.withPostgres(ctx, i.Values, i.run)
}

func (i *instance) run(ctx context.Context, postgres *localpg.Server) (err error) {
	if i.Values.Get(settings.SMTPURL) == "" {
		listener, err := i.folder.listenAgain("mail")
		if err != nil {
			return fmt.Errorf("open the mail inbox: %w", err)
		}
		i.mail = inbox.On(listener)
		defer i.mail.Close()
		i.Values.Default(settings.SMTPURL, i.mail.URL())
	}
	stopPoints, err := i.servePoints(ctx, postgres.URL())
	if err != nil {
		return err
	}
	defer stopPoints()
	config, err := i.configure(postgres)
	if err != nil {
		return err
	}
	n, err := node.Open(ctx, config)
	if errors.Is(err, keys.ErrWrongMasterKey) { // The usual cure names a setting that dev ignores.
		return fmt.Errorf("%w: put the log's key in %s, or give dev a log of its own with another %s",
			keys.ErrWrongMasterKey, i.folder.path(secretsFile), settings.StreamPrefix.Name)
	} else if err != nil {
		return err
	}
	defer n.Close()
	if err := n.AwaitReady(ctx); err != nil {
		return err
	}
	if err := i.upgradeLog(ctx, n); err != nil {
		return err
	}
	app, err := i.seed(ctx, n)
	if err == nil {
		err = i.seedDialects(ctx, n, config.Pages.Dialects)
	}
	if err != nil {
		return fmt.Errorf("make the demo accounts: %w", err)
	}
	handler, err := i.routes(n, app)
	if err != nil {
		return err
	}
	return n.Serve(ctx, i.listener, handler, func() error { return i.announce(n) })
}

func (i *instance) configure(postgres *localpg.Server) (node.Config, error) {
	// Settings left in the shell must never lead demo accounts into a real installation.
	for setting, own := range map[settings.Setting]string{settings.Issuer: i.issuer, settings.DatabaseURL: postgres.URL(), settings.MasterKey: i.secrets.MasterKey} {
		if given := i.Values.Get(setting); given != "" && given != own {
			i.Logger.Warn(setting.Name + " is ignored: dev has its own")
		}
		i.Values[setting.Name] = own
	}
	delete(i.Values, settings.TLSCert.Name)
	delete(i.Values, settings.TLSKey.Name)
	i.Values.Default(settings.EventStoreURL, node.Embedded)
	i.Values.Default(settings.StreamPrefix, settings.StreamPrefix.Default)
	archived, err := filepath.Abs(i.folder.path("archive"))
	if err != nil {
		return node.Config{}, err
	}
	i.Values.Default(settings.ArchiveURL, archive.Folder(archived).String())
	i.Values.Default(settings.OpenRegistration, "true")
	i.Values.Default(settings.ClientIDDocuments, "true")
	i.Values.Default(settings.PrivateURLs, "127.0.0.0/8,::1/128")
	config, err := i.Values.Config(i.Logger)
	config.Pages.Inbox = i.mail != nil
	config.Pages.DemoAccounts = []ui.DemoAccount{
		{Label: "User", Email: i.secrets.User.Email, Password: i.secrets.User.Password},
		{Label: "Admin", Email: i.secrets.Admin.Email, Password: i.secrets.Admin.Password},
	}
	return config, err
}

func (i *instance) routes(n *node.Node, app demo.Config) (http.Handler, error) {
	server, err := n.Handler()
	if err != nil {
		return nil, err
	}
	others := map[string]http.Handler{demo.Path: demo.New(app)}
	if i.mail != nil {
		others[inbox.Path] = i.mail
	}
	return loopbackOnly(byFirstSegment(others, server)), nil
}

func (i *instance) announce(n *node.Node) error {
	i.Ready()
	if err := i.folder.publish(i.description()); err != nil {
		return err
	}
	_, err := fmt.Fprintf(i.Out, `Grantlog is running. Open

    %[1]s

and sign in to the demo app. The sign-in page shows the demo passwords.

    Admin console   %[1]s/admin
    Discovery       %[1]s/.well-known/openid-configuration
    Credentials     %[2]s
    RSA signer      %[3]s

Stop it with Ctrl-C.
`, i.issuer, i.folder.path(descriptionFile), n.Journal.Ring().RSASigner())
	return err
}
