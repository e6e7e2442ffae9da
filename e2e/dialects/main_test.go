package dialects_test

import (
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/grantlog/grantlog/api/dialect"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/e2e/rig"
)

func TestMain(m *testing.M) { rig.Main(m) }

// presetApp registers an app as its dialect's preset sets it up.
func presetApp(s *rig.Site, name string, moreScopes ...string) rig.App {
	d := rig.Must(dialect.All.Find(name))(s.T)
	return s.App(func(settings *domain.AppSettings) {
		*settings = d.SetUp(*settings).Normal()
		settings.Scopes = settings.Scopes.With(moreScopes...)
	})
}

// allow opens an authorization URL, presses Allow if asked, and returns what the app is told.
func allow(a *rig.Agent, route string, pairs ...string) url.Values {
	a.T.Helper()
	reply := a.Visit(route + "?" + rig.Form(append([]string{"response_type", "code"}, pairs...)...).Encode())
	if reply.Status == http.StatusOK {
		reply = a.Press(reply, "Allow")
	}
	return reply.Location().Query()
}

func wantMembers(t testing.TB, reply rig.Reply, names string) {
	t.Helper()
	var object rig.Object
	reply.Want(http.StatusOK).Into(&object)
	rig.Equal(t, "the members", strings.Join(slices.Sorted(maps.Keys(object)), " "), names)
}
