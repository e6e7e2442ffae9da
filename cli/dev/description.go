package dev

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"

	"github.com/grantlog/grantlog/cli/dev/demo"
	"github.com/grantlog/grantlog/cli/settings"
	"github.com/grantlog/grantlog/internal/localpg"
)

// description is dev.json, which scripts are written against.
type description struct {
	Issuer string       `json:"issuer"`
	Admin  account      `json:"admin"`
	User   account      `json:"user"`
	App    describedApp `json:"app"`
	// Dialects has an app for each dialect's guide.
	Dialects map[string]describedApp `json:"dialects"`
	Env      settings.Values         `json:"env"`
}

type describedApp struct {
	client
	RedirectURI string `json:"redirect_uri"`
}

func (i *instance) description() description {
	return description{Issuer: i.issuer, Admin: i.secrets.Admin, User: i.secrets.User, Env: i.Values, Dialects: i.dialectApps,
		App: describedApp{i.secrets.Apps[demoApp], i.issuer + demo.CallbackPath}}
}

func (f folder) publish(d description) error { return f.write(descriptionFile, d) }

// Borrow runs use with the settings of the instance in a folder, under those
// that were given. If the instance is not running, its Postgres runs meanwhile.
func Borrow(ctx context.Context, dir string, given settings.Values, use func(settings.Values) error) error {
	var d description
	err := folder(dir).read(descriptionFile, &d)
	if errors.Is(err, fs.ErrNotExist) || err == nil && d.Env == nil {
		return fmt.Errorf("%s is not set, and %s holds no dev instance: run `grantlog dev` first, or see `grantlog help settings`", settings.DatabaseURL.Name, dir)
	}
	if err != nil {
		return err
	}
	maps.Copy(d.Env, given)
	err = folder(dir).withPostgres(ctx, d.Env, func(_ context.Context, postgres *localpg.Server) error {
		d.Env[settings.DatabaseURL.Name] = postgres.URL()
		return use(d.Env)
	})
	if errors.Is(err, localpg.ErrInUse) {
		return use(d.Env)
	}
	return err
}
