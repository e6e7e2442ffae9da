package dev

import (
	"context"
	"fmt"

	"github.com/grantlog/grantlog/api/dialect"
	"github.com/grantlog/grantlog/cli/dev/demo"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/node"
)

// seedDialects makes an app for each dialect, with every scope that its guide uses.
func (i *instance) seedDialects(ctx context.Context, n *node.Node, dialects dialect.Set) error {
	i.dialectApps = map[string]describedApp{}
	for _, d := range dialects[1:] {
		redirectURI := i.issuer + demo.CodePath
		wanted := d.SetUp(domain.AppSettings{Name: d.Title + " Guide", URI: i.issuer + demo.Path + "/", RedirectURIs: []string{redirectURI}})
		for _, scope := range d.Scopes {
			if !scope.Deprecated {
				wanted.Scopes = wanted.Scopes.With(scope.Name)
			}
		}
		if err := i.seedApp(ctx, n, d.Name, wanted); err != nil {
			return err
		}
		app := describedApp{i.secrets.Apps[d.Name], redirectURI}
		i.dialectApps[d.Name] = app
		err := i.folder.writeText(d.Name+".env", fmt.Sprintf("ISSUER='%s'\nCLIENT_ID=%s\nCLIENT_SECRET=%s\nREDIRECT_URI='%s'\nEMAIL=%s\nPASSWORD=%s\n",
			i.issuer, app.ClientID, app.ClientSecret, redirectURI, i.secrets.User.Email, i.secrets.User.Password))
		if err != nil {
			return err
		}
	}
	return nil
}
