package manage_test

import (
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/gorilla/mux"

	"github.com/grantlog/grantlog/e2e/rig"
)

// routesOf lists a site's routes as "METHOD path", less CORS preflights.
func routesOf(s *rig.Site) (routes []string) {
	rig.Check(s.T, s.Handler.Router.Walk(func(route *mux.Route, _ *mux.Router, _ []*mux.Route) error {
		path := rig.Must(route.GetPathTemplate())(s.T)
		for _, method := range rig.Must(route.GetMethods())(s.T) {
			if method != http.MethodOptions {
				routes = append(routes, method+" "+path)
			}
		}
		return nil
	}))
	return routes
}

func wantSameRoutes(t *testing.T, served, listed []string, where string) {
	t.Helper()
	for _, route := range served {
		if !slices.Contains(listed, route) {
			t.Errorf("%s is served, but is not in %s", route, where)
		}
	}
	for _, route := range listed {
		if !slices.Contains(served, route) {
			t.Errorf("%s is in %s, but is not served", route, where)
		}
	}
}

// A JSON route elsewhere is caught by the rig, when the table of callers reaches it.
var jsonRoute = regexp.MustCompile(` /(api/|o/|oauth2?/|auth/|\.well-known/|healthz|readyz)`)

var managementRoute = regexp.MustCompile(`^/api/(auth/(register|login|logout)|user|admin|oauth/(apps|my-apps))`)

func TestTheOpenAPIFileListsExactlyTheJSONRoutes(t *testing.T) {
	t.Parallel()
	s := rig.Start(t, "GRANTLOG_ISSUER", "/id")
	served := slices.DeleteFunc(routesOf(s), func(route string) bool { return !jsonRoute.MatchString(route) })
	for _, name := range []string{"openapi.yaml", "openapi.json"} {
		document := rig.Must(openapi3.NewLoader().LoadFromData([]byte(s.Get("/api/" + name).Want(200).Body)))(t)
		rig.Check(t, document.Validate(t.Context()))
		rig.Equal(t, "the server", document.Servers[0].URL, s.Issuer)
		rig.Equal(t, "the token URL", document.Components.SecuritySchemes["oauth"].Value.Flows.ClientCredentials.TokenURL, s.Issuer+"/o/token")
		var listed []string
		for path, item := range document.Paths.Map() {
			for method, operation := range item.Operations() {
				listed = append(listed, method+" "+path)
				if method != http.MethodGet && managementRoute.MatchString(path) && operation.Parameters.GetByInAndName("header", "Idempotency-Key") == nil {
					t.Errorf("%s %s does not list Idempotency-Key", method, path)
				}
			}
		}
		wantSameRoutes(t, served, listed, name)
	}
}

func TestTheRigNoticesAnUndocumentedAnswer(t *testing.T) {
	s := &rig.Site{T: t, Installation: &rig.Installation{Issuer: "https://id.example/id"}}
	for _, c := range []struct {
		path       string
		status     int
		body, says string
	}{
		{"/id/healthz", 200, `{"status":"ok","uptime":1}`, "uptime"},
		{"/id/healthz", 200, `{}`, "status"},
		{"/id/api/user", 403, `{"error":"no"}`, "no status 403"},
		{"/id/api/user", 503, `{"error":"no"}`, "Retry-After"},
		{"/id/api/admin/scopes", 200, `{"items":null,"next":null}`, "items"},
		{"/id/api/user", 200, `{"id":"ada"}`, "uuid"},
		{"/id/oauth2/new", 200, `{}`, "route is not there"},
	} {
		reply := rig.Reply{Status: c.status, Body: c.body, URL: &url.URL{Path: c.path}, Header: http.Header{"Content-Type": {"application/json"}}}
		if err := s.Undocumented(http.MethodGet, reply); err == nil || !strings.Contains(err.Error(), c.says) {
			t.Errorf("%s %d %s: got %v, want an error about %q", c.path, c.status, c.body, err, c.says)
		}
	}
}
