// Package points is a small service behind Grantlog's guard. It knows nothing
// of OAuth: the guard has checked the token and its scope, and names the caller
// in two headers. So only the guard may be able to reach it.
package points

import (
	"context"
	"encoding/json"
	"errors"
	"log/slog"
	"net/http"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5/pgxpool"
)

// Path starts every route.
const Path = "/api/external"

// request is who calls, and what they sent.
type request struct {
	user, app string

	Amount      int64  `json:"amount"`
	Description string `json:"description"`
	ToUserID    string `json:"to_user_id"`
}

// refusal is the caller's fault.
type refusal string

func (r refusal) Error() string { return string(r) }

// New makes its tables if they are missing, and returns the routes.
func New(ctx context.Context, pool *pgxpool.Pool) (http.Handler, error) {
	l, routes := ledger{pool}, http.NewServeMux()
	routes.Handle("GET "+Path+"/points", forUser(func(ctx context.Context, r request) (int64, error) {
		return l.balance(ctx, userAccount(r.user))
	}))
	routes.Handle("POST "+Path+"/points/spend", forUser(func(ctx context.Context, r request) (int64, error) {
		return l.move(ctx, userAccount(r.user), appAccount(r.app), r.Amount, r.Description)
	}))
	routes.Handle("POST "+Path+"/points/transfer", forUser(func(ctx context.Context, r request) (int64, error) {
		to, err := uuid.Parse(r.ToUserID)
		if err != nil || to.String() == r.user {
			return 0, refusal("to_user_id must be another user's id")
		}
		return l.move(ctx, userAccount(r.user), userAccount(to.String()), r.Amount, r.Description)
	}))
	routes.Handle("GET "+Path+"/app/balance", endpoint(func(ctx context.Context, r request) (int64, error) {
		return l.balance(ctx, appAccount(r.app))
	}))
	return routes, l.create(ctx)
}

// endpoint returns the balance to answer with.
type endpoint func(context.Context, request) (int64, error)

func forUser(serve endpoint) endpoint {
	return func(ctx context.Context, r request) (int64, error) {
		if r.user == "" {
			return 0, refusal("this needs a token that was issued for a user")
		}
		return serve(ctx, r)
	}
}

func (serve endpoint) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	call := request{user: r.Header.Get("X-Grantlog-User"), app: r.Header.Get("X-Grantlog-App")}
	balance, err := int64(0), error(refusal(`the body must be JSON such as {"amount": 10, "description": "A hat"}`))
	if r.Method == http.MethodGet || json.NewDecoder(http.MaxBytesReader(w, r.Body, 4096)).Decode(&call) == nil {
		balance, err = serve(r.Context(), call)
	}
	status, body := http.StatusOK, map[string]any{"balance": balance}
	if _, refused := errors.AsType[refusal](err); refused {
		status, body = http.StatusUnprocessableEntity, map[string]any{"error": err.Error()}
	} else if err != nil {
		slog.Error("the ledger failed", "error", err)
		status, body = http.StatusServiceUnavailable, map[string]any{"error": "the ledger is unavailable"}
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body) // The caller has hung up.
}
