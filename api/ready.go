package api

import (
	"errors"
	"net/http"

	"github.com/grantlog/grantlog/api/wire"
	"github.com/grantlog/grantlog/internal/trouble"
	"github.com/grantlog/grantlog/projections"
)

type readiness struct {
	Status   string            `json:"status"`
	Troubles []trouble.Trouble `json:"troubles,omitempty"`
}

// ready stays true while only the log is down, since tokens can still be checked.
func (h *Handler) ready(w http.ResponseWriter, r *http.Request) {
	err := h.Core.Ready(r.Context())
	status, answer := http.StatusServiceUnavailable, readiness{Troubles: h.Troubles.Troubles()}
	switch {
	case err == nil:
		status, answer.Status = http.StatusOK, "ready"
	case h.Troubles.Suspects() && len(answer.Troubles) > 0:
		answer.Status = answer.Troubles[0].Meaning
	case errors.Is(err, projections.ErrStale): // The node has yet to look for a deeper cause.
		answer.Status = trouble.Building.Meaning
	default:
		answer.Status = trouble.Of(trouble.Or(err, trouble.PostgresDown)).Meaning
	}
	wire.WriteJSON(w, status, answer)
}
