package rig

import (
	"encoding/json"
	"os"
	"path/filepath"
	"testing"

	"github.com/grantlog/grantlog/cli/settings"
	"github.com/grantlog/grantlog/domain"
)

// Dev is a running `grantlog dev`, with what its dev.json says. Its Site has
// only what goes over HTTP.
type Dev struct {
	*Site
	Process     *Process
	Admin, User User
	App         App
	Env         settings.Values
}

// StartDev runs `grantlog dev` on a folder and a free port, until it is ready.
func StartDev(t testing.TB, dir string, values settings.Values) Dev {
	t.Helper()
	p := Command(t, values, "dev", "--data", dir, "--listen", "127.0.0.1:0").Start()
	p.Await("Stop it with")
	var file struct {
		Issuer      string
		Admin, User User
		App         map[string]string
		Env         settings.Values
	}
	Check(t, json.Unmarshal(Must(os.ReadFile(filepath.Join(dir, "dev.json")))(t), &file))
	app := App{Secret: file.App["client_secret"], App: domain.App{ClientID: file.App["client_id"]}}
	app.RedirectURIs = []string{file.App["redirect_uri"]}
	site := &Site{T: t, URL: file.Issuer, Installation: &Installation{Issuer: file.Issuer, Values: file.Env, Output: &p.Stderr, secrets: &secrets{}}}
	site.Secret(file.Admin.Password, file.User.Password, app.Secret, file.Env.Get(settings.MasterKey))
	t.Cleanup(func() {
		_, _ = p.Stderr.Write([]byte(p.Stdout.String()))
		site.checkOutput(t)
	})
	return Dev{Site: site, Process: p, Admin: file.Admin, User: file.User, App: app, Env: file.Env}
}
