package rig

import (
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/gorilla/mux"

	"github.com/grantlog/grantlog/api"
	"github.com/grantlog/grantlog/api/wire"
)

// contract is the OpenAPI file, and a router whose routes are named after its paths.
type contract struct {
	*openapi3.T
	paths *mux.Router
}

var loadContract = sync.OnceValues(func() (contract, error) {
	document, err := api.OpenAPI("https://id.example")
	if err != nil {
		return contract{}, err
	}
	c := contract{paths: mux.NewRouter()}
	if c.T, err = openapi3.NewLoader().LoadFromData(document); err != nil {
		return contract{}, err
	}
	for _, path := range c.Paths.InMatchingOrder() {
		c.paths.Path(path).Name(path)
	}
	return c, nil
})

// unrouted is the statuses with which a path that is no route may be answered in JSON.
var unrouted = []int{http.StatusNotFound, http.StatusMethodNotAllowed, http.StatusRequestURITooLong, http.StatusRequestHeaderFieldsTooLarge}

// Undocumented says how a reply departs from api/openapi.yaml, if it does.
// Every reply from the server is held to it.
func (s *Site) Undocumented(method string, reply Reply) error {
	c, err := loadContract()
	if err != nil {
		return err
	}
	mediaType, _, _ := strings.Cut(reply.Header.Get("Content-Type"), ";")
	operation := c.operation(method, s.routeOf(reply.URL))
	switch {
	case operation != nil && !strings.Contains(reply.Body, "no such page or route"): // A dialect may be off.
		return checkResponse(operation, mediaType, reply)
	case mediaType != "application/json":
		return nil
	case !slices.Contains(unrouted, reply.Status):
		return errors.New("the route is not there")
	}
	return checkJSON(openapi3.NewOneOfSchema(c.Components.Schemas["Error"].Value, c.Components.Schemas["OAuthError"].Value), reply.Body)
}

// routeOf takes off a path what the server does before it routes.
func (s *Site) routeOf(u *url.URL) string {
	base, path := Must(wire.ParseSite(s.Issuer))(s.T).Base, strings.TrimSuffix(u.EscapedPath(), "/")
	if strings.HasPrefix(path, "/.well-known/") {
		return strings.TrimSuffix(path, base)
	}
	if strings.HasPrefix(path, base+"/") {
		return path[len(base):]
	}
	return path
}

func (c contract) operation(method, route string) *openapi3.Operation {
	var match mux.RouteMatch
	if !c.paths.Match(&http.Request{URL: &url.URL{Path: route}}, &match) {
		return nil
	}
	return c.Paths.Value(match.Route.GetName()).Operations()[method]
}

func checkResponse(operation *openapi3.Operation, mediaType string, reply Reply) error {
	response := operation.Responses.Status(reply.Status)
	if response == nil {
		return fmt.Errorf("%s has no status %d", operation.OperationID, reply.Status)
	}
	for name, header := range response.Value.Headers {
		if header.Value.Required && reply.Header.Get(name) == "" {
			return fmt.Errorf("the header %s is missing", name)
		}
	}
	switch content := response.Value.Content[mediaType]; {
	case len(response.Value.Content) == 0 && reply.Body == "":
		return nil
	case content == nil:
		return fmt.Errorf("%s has no body of type %q", operation.OperationID, mediaType)
	case mediaType == "application/json":
		return checkJSON(content.Schema.Value, reply.Body)
	}
	return nil
}

func checkJSON(schema *openapi3.Schema, body string) error {
	var value any
	if err := json.Unmarshal([]byte(body), &value); err != nil {
		return err
	}
	return schema.VisitJSON(value, openapi3.VisitAsResponse(), openapi3.DisableSchemaErrorDetails(),
		openapi3.WithStringFormatValidator("uuid", uuidFormat))
}

var uuidFormat = openapi3.NewRegexpFormatValidator(`^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$`)

// guarded matches the routes of services behind the guard: Buddo's, and a test's own under /service.
var guarded = regexp.MustCompile(`(?i)^/+(service|api/(operator|deploy|external/(points|ads|app)))`)

// checkContract leaves alone other releases, and the test's other servers, which send no request id.
func (s *Site) checkContract(method string, reply Reply) {
	s.T.Helper()
	if s.release != "" || method == http.MethodHead || reply.Header.Get("X-Request-Id") == "" || guarded.MatchString(s.routeOf(reply.URL)) {
		return
	}
	if err := s.Undocumented(method, reply); err != nil {
		s.T.Errorf("not as in api/openapi.yaml: %v: %s %s", err, method, reply)
	}
}
