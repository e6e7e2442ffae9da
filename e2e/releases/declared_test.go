//go:build releases

package releases_test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/gorilla/mux"

	"github.com/grantlog/grantlog/e2e/rig"
)

func TestNoCommandFlagOrSettingIsGone(t *testing.T) {
	t.Parallel()
	binary, _ := firstRelease(t)
	i := prepare(t, rig.Embedded)
	first, now := i.Running(t, binary), i.Running(t, today)
	wantKept(t, "commands and flags", commandsOf(first), commandsOf(now))
	wantKept(t, "settings", settingsOf(first), settingsOf(now))
}

var (
	subcommandList = regexp.MustCompile(`(?s)\nAvailable Commands:\n(.*?)\n\n`)
	// The groups are the short form, the long form, and the name of the value if it takes one.
	flagLine    = regexp.MustCompile(`(?m)^  (?:(-\w), |    )(--[\w-]+)( \S+)?`)
	settingLine = regexp.MustCompile(`(?m)^GRANTLOG_.*`)
	settingName = regexp.MustCompile(`GRANTLOG_\w+|--[\w-]+`)
)

// commandsOf walks the tree of help.
func commandsOf(s *rig.Site) names {
	found := names{}
	var walk func(path ...string)
	walk = func(path ...string) {
		help, command := s.Command(append([]string{"help"}, path...)...).Succeeds(), strings.Join(append([]string{"grantlog"}, path...), " ")
		found.add(command)
		for _, flag := range flagLine.FindAllStringSubmatch(help, -1) {
			for _, form := range flag[1:3] {
				if form != "" && flag[3] != "" {
					found.add(command, form, "VALUE")
				} else if form != "" {
					found.add(command, form)
				}
			}
		}
		if list := subcommandList.FindStringSubmatch(help); list != nil {
			for line := range strings.Lines(list[1]) {
				walk(slices.Concat(path, strings.Fields(line)[:1])...)
			}
		}
	}
	walk()
	return found
}

func settingsOf(s *rig.Site) names {
	found := names{}
	for _, line := range settingLine.FindAllString(s.Command("help", "settings").Succeeds(), -1) {
		for _, name := range settingName.FindAllString(line, -1) {
			found.add(name)
		}
	}
	return found
}

var (
	routeRow    = regexp.MustCompile(`(?m)^\t\{"([A-Z]+ /[^"]*)"`)
	placeholder = regexp.MustCompile(`\{[^}]*\}`)
)

// The first release's routes, pages included, are in a table that its own tests hold equal to its router.
func TestNoRouteIsGone(t *testing.T) {
	t.Parallel()
	_, source := firstRelease(t)
	first, now := names{}, names{}
	for _, row := range routeRow.FindAllStringSubmatch(string(rig.Must(os.ReadFile(filepath.Join(source, "e2e/manage/routes_test.go")))(t)), -1) {
		first.add(placeholder.ReplaceAllString(row[1], "{}"))
	}
	rig.Check(t, rig.Start(t).Handler.Router.Walk(func(route *mux.Route, _ *mux.Router, _ []*mux.Route) error {
		for _, method := range rig.Must(route.GetMethods())(t) {
			now.add(method, placeholder.ReplaceAllString(rig.Must(route.GetPathTemplate())(t), "{}"))
		}
		return nil
	}))
	wantKept(t, "routes", first, now)
}
