package dev

import (
	"context"
	"errors"

	"github.com/grantlog/grantlog/cli/dev/demo"
	"github.com/grantlog/grantlog/commands/grants"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/keys"
	"github.com/grantlog/grantlog/node"
)

const (
	demoApp     = "demo"
	observerApp = "observer"
)

// seed makes whatever the demo lacks, and so finishes what a crash interrupted.
func (i *instance) seed(ctx context.Context, n *node.Node) (config demo.Config, err error) {
	if err := n.Operate.MarkDemo(ctx); err != nil {
		return config, err
	}
	if _, err := seedUser(ctx, n, i.secrets.User, "Demo User"); err != nil {
		return config, err
	}
	if err := i.seedAdmin(ctx, n); err != nil {
		return config, err
	}
	err = i.seedApp(ctx, n, demoApp, domain.AppSettings{
		Name: "Demo App", URI: i.issuer + demo.Path + "/", RedirectURIs: []string{i.issuer + demo.CallbackPath}, WebhookURL: i.issuer + demo.WebhookPath,
		Scopes: domain.Scopes{domain.ScopeOpenID, domain.ScopeProfile, domain.ScopeEmail, domain.ScopeOffline, domain.ScopeGitHub, domain.ScopeKey},
	})
	if err != nil {
		return config, err
	}
	err = i.seedApp(ctx, n, observerApp, domain.AppSettings{
		Name: "Demo App's view of the log", GrantTypes: []string{domain.GrantClientCredentials}, Scopes: domain.Scopes{domain.ScopeAdmin},
	})
	return demo.Config{Issuer: i.issuer, App: demo.Client(i.secrets.Apps[demoApp]), Observer: demo.Client(i.secrets.Apps[observerApp])}, err
}

func seedUser(ctx context.Context, n *node.Node, a account, name string) (domain.User, error) {
	user, err := n.Core.UserByEmail(ctx, a.Email)
	if err != nil || user.Exists() {
		return user, err
	}
	return n.Accounts.CreateUser(ctx, domain.Operator, domain.NewAccount{Email: a.Email, Name: name, Password: a.Password}, true)
}

// seedAdmin leaves the roles alone once anyone has had one.
func (i *instance) seedAdmin(ctx context.Context, n *node.Node) error {
	site, err := n.Core.Site(ctx)
	if err != nil || len(site.Roles.Holders) > 0 {
		return err
	}
	admin, err := seedUser(ctx, n, i.secrets.Admin, "Demo Admin")
	if err != nil {
		return err
	}
	return n.Accounts.AssignRole(ctx, domain.Operator, admin, domain.Admin)
}

// seedApp registers an app, or moves it to the present issuer.
func (i *instance) seedApp(ctx context.Context, n *node.Node, name string, wanted domain.AppSettings) error {
	known := i.secrets.Apps[name]
	app, err := n.Core.AppByClientID(ctx, known.ClientID)
	if err != nil {
		return err
	}
	if !app.Exists() {
		known = client{ClientID: keys.NewClientID(), ClientSecret: keys.NewAppSecret()}
		if err := i.remember(name, known); err != nil {
			return err
		}
		_, err := n.Apps.CreateApp(ctx, domain.Operator, domain.NewApp{Settings: wanted, ClientID: known.ClientID, Secret: known.ClientSecret}, nil)
		return err
	}
	if err := i.recoverSecret(ctx, n, name, app); err != nil || app.URI == wanted.URI {
		return err
	}
	_, err = n.Apps.ChangeApp(ctx, domain.Operator, app, func(s domain.AppSettings) domain.AppSettings {
		s.URI, s.RedirectURIs, s.DefaultRedirectURI, s.WebhookURL = wanted.URI, wanted.RedirectURIs, "", wanted.WebhookURL
		return s
	}, nil)
	return err
}

// recoverSecret makes a new secret if someone has rotated ours away.
func (i *instance) recoverSecret(ctx context.Context, n *node.Node, name string, app domain.App) error {
	_, err := n.Grants.AuthenticateClient(ctx, grants.ClientCredentials{IDs: []string{app.ClientID}, Secrets: []string{i.secrets.Apps[name].ClientSecret}})
	if !errors.Is(err, domain.ErrWrongSecret) {
		return err
	}
	made, err := n.Apps.RotateSecret(ctx, domain.Operator, app, 0)
	if err != nil {
		return err
	}
	return i.remember(name, client{ClientID: app.ClientID, ClientSecret: made.Secret})
}

func (i *instance) remember(name string, c client) error {
	i.secrets.Apps[name] = c
	return i.folder.write(secretsFile, i.secrets)
}
