package api

import (
	"net/http"

	"github.com/gorilla/mux"

	"github.com/grantlog/grantlog/api/admission"
	"github.com/grantlog/grantlog/api/wire"
	"github.com/grantlog/grantlog/internal/telemetry"
)

// route serves a request, unless too many are under way. Probes always get
// through, or a busy node would be taken for a dead one.
func (h *Handler) route(w *admission.Ticket, r *http.Request) {
	if r.URL.Path != "/healthz" && r.URL.Path != "/readyz" && !w.Admit() {
		telemetry.NameRoute(w, "overloaded")
		r.Header.Del("Cookie") // Or the error page would look up who is signed in.
		h.refuse(w, r, wire.ErrOverloaded)
		return
	}
	h.Router.ServeHTTP(w, r)
}

// NameRoutes is router middleware that tells telemetry which route a request took.
func NameRoutes(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if template, err := mux.CurrentRoute(r).GetPathTemplate(); err == nil {
			telemetry.NameRoute(w, template)
		}
		next.ServeHTTP(w, r)
	})
}
