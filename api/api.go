// Package api is Grantlog's HTTP surface. Its sub-packages, one an audience,
// only parse, call a command or a query, and render.
package api

import (
	"errors"
	"net/http"
	"net/netip"
	"strings"

	"github.com/gorilla/mux"

	"github.com/grantlog/grantlog/api/account"
	"github.com/grantlog/grantlog/api/admin"
	"github.com/grantlog/grantlog/api/manage"
	"github.com/grantlog/grantlog/api/oauth"
	"github.com/grantlog/grantlog/api/portal"
	"github.com/grantlog/grantlog/api/signin"
	"github.com/grantlog/grantlog/api/ui"
	"github.com/grantlog/grantlog/api/wire"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/projections"
)

// Config is what the handler is made from.
type Config struct {
	wire.Backend
	Pages ui.Options
	// TrustedProxies may name the caller in X-Forwarded-For.
	TrustedProxies []netip.Prefix
}

// Handler serves every route.
type Handler struct {
	Config
	// Router matches paths without the issuer's own.
	Router *mux.Router
	ui     *ui.UI
}

// New builds the routes.
func New(config Config) (*Handler, error) {
	pages, err := ui.New(config.Backend, config.Pages)
	if err != nil {
		return nil, err
	}
	// Encoded, because an imported client_id can hold a slash.
	h := &Handler{Config: config, Router: mux.NewRouter().UseEncodedPath().SkipClean(true), ui: pages}
	oauth.Mount(h.Router, config.Backend)
	signin.Mount(h.Router, pages)
	manage.Mount(h.Router, config.Backend)
	account.Mount(h.Router, pages)
	portal.Mount(h.Router, pages)
	admin.Mount(h.Router, pages)
	pages.Mount(h.Router)
	h.Router.Handle("/", pages.Open(h.home)).Methods(http.MethodGet)
	h.Router.HandleFunc("/healthz", func(w http.ResponseWriter, _ *http.Request) {
		wire.WriteJSON(w, http.StatusOK, map[string]string{"status": "ok"})
	}).Methods(http.MethodGet)
	h.Router.HandleFunc("/readyz", h.ready).Methods(http.MethodGet)
	h.mountOpenAPI()
	h.Router.NotFoundHandler = http.HandlerFunc(h.unrouted)
	h.Router.MethodNotAllowedHandler = h.Router.NotFoundHandler
	return h, nil
}

func (h *Handler) home(v *ui.Visit) error {
	if len(h.Pages.DemoAccounts) > 0 {
		return v.Redirect("/demo/")
	}
	return v.Redirect("/account")
}

// ready stays true while only the log is down, since tokens can still be checked.
func (h *Handler) ready(w http.ResponseWriter, r *http.Request) {
	status, text := http.StatusOK, "ready"
	if err := h.Core.Ready(r.Context()); errors.Is(err, projections.ErrStale) {
		status, text = http.StatusServiceUnavailable, err.Error()
	} else if err != nil {
		status, text = http.StatusServiceUnavailable, "Postgres is not answering"
	}
	wire.WriteJSON(w, status, map[string]string{"status": text})
}

func (h *Handler) unrouted(w http.ResponseWriter, r *http.Request) {
	var allowed []string
	for _, method := range []string{http.MethodGet, http.MethodPost, http.MethodPut, http.MethodPatch, http.MethodDelete} {
		probe, match := r.Clone(r.Context()), mux.RouteMatch{}
		if probe.Method = method; h.Router.Match(probe, &match) && match.MatchErr == nil {
			allowed = append(allowed, method)
		}
	}
	if len(allowed) == 0 {
		h.refuse(w, r, domain.Refuse(domain.NotFound, "there is no such page or route"))
		return
	}
	w.Header().Set("Allow", strings.Join(allowed, ", "))
	h.refuse(w, r, wire.Reject(http.StatusMethodNotAllowed, "this route takes only "+strings.Join(allowed, " or ")))
}

// refuse answers, outside any route, in the form that the path's audience expects.
func (h *Handler) refuse(w http.ResponseWriter, r *http.Request, err error) {
	switch path := r.URL.Path; {
	case strings.HasPrefix(path, "/api/"):
		manage.WriteProblem(w, wire.Explain(w, r, h.Logger, err))
	case strings.HasPrefix(path, "/o/") && path != oauth.AuthorizationRoute, strings.HasPrefix(path, "/.well-known/"):
		oauth.WriteProblem(w, wire.Explain(w, r, h.Logger, err))
	default:
		h.ui.Open(func(*ui.Visit) error { return err }).ServeHTTP(w, r)
	}
}
