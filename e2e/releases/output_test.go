//go:build releases

package releases_test

import (
	"crypto/rand"
	"maps"
	"strings"

	"github.com/grantlog/grantlog/cli/settings"
	"github.com/grantlog/grantlog/e2e/rig"
)

// noteCommands runs each of the first release's commands that takes --json, and fails if it has left one out. It stops the node.
func (v *survey) noteCommands(commands names, node *rig.Process) {
	left := maps.Clone(commands)
	runOn := func(s *rig.Site, command string, args ...string) rig.Reply {
		printed := s.Command(append(strings.Fields(command), args...)...).JSON()
		v.output.addFields(v.T, command, printed.Body)
		delete(left, "grantlog "+command+" --json")
		return printed
	}
	run := func(command string, args ...string) rig.Reply { return runOn(v.Site, command, args...) }

	user := run("user create", "--email", rand.Text()+"@people.example", "--name", "Someone").Field("id")
	run("user import", rig.File(v.T, `{"email": "`+rand.Text()+`@people.example"}`+"\n"))
	run("user role", user, "auditor")
	run("group add", "ops", user)
	run("group remove", "ops", user)
	for _, verb := range []string{"show", "hold", "release", "reset-factors", "disable", "enable", "erase"} {
		run("user "+verb, user)
	}

	app := run("app create", "--name", "Shop", "--redirect-uri", rig.Callback).Field("client_id")
	run("app update", app, "--access-token-seconds", "60")
	run("apply", rig.File(v.T, "apps:\n  - {client_id: "+rand.Text()+", client_name: Shop, redirect_uris: ['"+rig.Callback+"']}\n"))
	for _, verb := range []string{"show", "export", "rotate-secret", "suspend", "approve", "delete"} {
		run("app "+verb, app)
	}
	run("app reject", v.ownApp("guarded").ClientID)
	for _, verb := range []string{"approve-scopes", "reject-scopes"} {
		asking, _ := v.askForScope()
		run("app "+verb, asking)
	}
	run("scope set", "scope-"+strings.ToLower(rand.Text()), "--description", "Do it")

	v.browser.Grant(v.app.App)
	run("audit access", "--app", v.app.ClientID)
	run("audit revoke", "--app", v.app.ClientID, "--yes")
	run("audit explain", v.history.dead[0].Refresh)
	for _, command := range []string{
		"user list", "group list", "app list", "scope list", "audit replay", "audit findings", "audit seal", "audit verify", "doctor",
		"keys audit", "keys rotate", "keys list", "projections status", "projections verify", "log stop-writes", "log resume-writes",
	} {
		run(command)
	}
	empty := *v.Site
	empty.Installation = prepare(v.T, rig.Embedded)
	runOn(&empty, "log import", rig.File(v.T, run("log export").Body))

	stop(v.T, node)
	run("projections rebuild", "--all")
	run("keys withdraw", "--all")
	run("log restored")
	key := run("keys generate").Field("master_key")
	run("keys change-master", rig.File(v.T, key))
	v.Values[settings.MasterKey.Name] = key

	for name := range left {
		if strings.HasSuffix(name, " --json") {
			v.T.Errorf("this test does not run `%s`", name)
		}
	}
}
