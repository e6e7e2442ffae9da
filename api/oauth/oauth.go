// Package oauth serves client apps: discovery, keys, tokens, userinfo,
// introspection and revocation. Authorization needs pages, and is in signin.
package oauth

import (
	"net/http"
	"strings"

	"github.com/gorilla/mux"

	"github.com/grantlog/grantlog/api/wire"
	"github.com/grantlog/grantlog/domain"
)

// The routes that discovery names.
const (
	AuthorizationRoute = "/o/authorization"
	TokenRoute         = "/o/token"
	UserInfoRoute      = "/o/userinfo"
	MetadataRoute      = "/.well-known/oauth-authorization-server"

	certsRoute      = "/o/certs"
	introspectRoute = "/o/introspect"
	revokeRoute     = "/o/revoke"
)

type server struct{ wire.Backend }

// endpoint returns a JSON body, or nil for none.
type endpoint func(w http.ResponseWriter, r *http.Request) (any, error)

// Mount adds the routes.
func Mount(router *mux.Router, backend wire.Backend) {
	s := &server{backend}
	route := func(path string, serve endpoint, methods ...string) {
		router.Handle(path, s.respond(serve)).Methods(methods...)
		router.Handle(path, preflight(methods)).Methods(http.MethodOptions)
	}
	route("/.well-known/openid-configuration", s.discovery, http.MethodGet)
	route(MetadataRoute, s.discovery, http.MethodGet)
	route(certsRoute, s.certs, http.MethodGet)
	route(TokenRoute, s.forClient("token", s.token), http.MethodPost)
	route(introspectRoute, s.forClient("introspection", s.introspect), http.MethodPost)
	route(revokeRoute, s.forClient("revocation", s.revoke), http.MethodPost)
	route(UserInfoRoute, s.userInfo, http.MethodGet, http.MethodPost)
}

func (s *server) respond(serve endpoint) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		allowAnyOrigin(w)
		w.Header().Set("Pragma", "no-cache") // RFC 6749 §5.1
		switch body, err := serve(w, r); {
		case err != nil:
			WriteProblem(w, wire.Explain(w, r, s.Logger, err))
		case body != nil:
			wire.WriteJSON(w, http.StatusOK, body)
		}
	})
}

// WriteProblem spells an error as RFC 6749 §5.2 and RFC 6750 §3 do.
func WriteProblem(w http.ResponseWriter, problem wire.Problem) {
	code, description := problem.Code, Printable(problem.Description)
	switch code {
	case domain.InvalidClient:
		w.Header().Set("WWW-Authenticate", `Basic realm="grantlog"`)
	case domain.InvalidToken, domain.InsufficientScope:
		w.Header().Set("WWW-Authenticate", `Bearer realm="grantlog", error="`+string(code)+`", error_description="`+description+`"`)
	case domain.Unauthenticated: // A challenge to a request without a token names no error.
		w.Header().Set("WWW-Authenticate", `Bearer realm="grantlog"`)
		code = domain.InvalidToken
	}
	wire.WriteJSON(w, problem.Status, map[string]string{"error": string(code), "error_description": description})
}

// Printable keeps a description within the characters that RFC 6749 §5.2 allows.
func Printable(description string) string {
	return strings.Map(func(r rune) rune {
		if r < ' ' || r > '~' || r == '"' || r == '\\' {
			return '?'
		}
		return r
	}, description)
}

// Any origin may call: without Allow-Credentials, a page can read only answers
// to credentials that it holds itself.
func allowAnyOrigin(w http.ResponseWriter) {
	w.Header().Set("Access-Control-Allow-Origin", "*")
	w.Header().Set("Access-Control-Expose-Headers", "WWW-Authenticate, Retry-After")
}

func preflight(methods []string) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		allowAnyOrigin(w)
		w.Header().Set("Access-Control-Allow-Methods", strings.Join(methods, ", "))
		w.Header().Set("Access-Control-Allow-Headers", "Authorization, Content-Type, *")
		w.Header().Set("Access-Control-Max-Age", "7200")
		w.WriteHeader(http.StatusNoContent)
	})
}
