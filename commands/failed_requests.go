package commands

import (
	"context"
	"errors"
	"time"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/scratch"
)

const (
	failedRequestsKept     = 20
	failedRequestsLifetime = 24 * time.Hour
)

// FailedRequest is a refusal that an app's developer can look up.
type FailedRequest struct {
	At          time.Time   `json:"at"`
	Endpoint    string      `json:"endpoint"`
	Code        domain.Code `json:"error"`
	Description string      `json:"error_description"`
	// RedirectURI is the one that was sent, without its query.
	RedirectURI string `json:"redirect_uri,omitzero"`
}

func failedRequestsKey(app domain.App) string { return "failed-requests:" + app.ID.String() }

// NoteFailedRequest keeps a refusal for the app's developer. It is best effort.
func (s *Service) NoteFailedRequest(ctx context.Context, app domain.App, endpoint, redirectURI string, err error) {
	var refusal *domain.Refusal
	if !app.Exists() || !errors.As(err, &refusal) || refusal == domain.ErrDevicePending {
		return
	}
	failed := FailedRequest{At: s.now(), Endpoint: endpoint, Code: refusal.Code, Description: refusal.Description, RedirectURI: domain.WithoutQuery(redirectURI)}
	_ = s.scratch.Push(ctx, failedRequestsKey(app), failed, failedRequestsKept, failedRequestsLifetime)
}

// FailedRequests lists an app's recent refusals, newest first.
func (s *Service) FailedRequests(ctx context.Context, by domain.Actor, app domain.App) ([]FailedRequest, error) {
	if err := app.VisibleTo(by); err != nil {
		return nil, err
	}
	return scratch.Trail[FailedRequest](ctx, s.scratch, failedRequestsKey(app))
}
