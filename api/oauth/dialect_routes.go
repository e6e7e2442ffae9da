package oauth

import (
	"net/http"

	"github.com/grantlog/grantlog/api/dialect"
)

// mountDialect adds a dialect's token route and its further JSON routes.
func (s *server) mountDialect(d dialect.Dialect) {
	methods := []string{http.MethodPost}
	if d.TokenInQuery {
		methods = append(methods, http.MethodGet)
	}
	s.route(d.TokenRoute, http.StatusOK, s.tokenRoute(d), methods...)
	for _, extra := range d.Routes {
		s.route(extra.Path, max(extra.Status, http.StatusOK), func(_ http.ResponseWriter, r *http.Request) (any, error) {
			body, err := extra.Serve(dialect.Call{Backend: s.Backend, Ctx: r.Context(), R: r})
			return body, dialect.Respell(d.ScopeErrors, "", err)
		}, extra.Method)
	}
}
