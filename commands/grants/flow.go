package grants

import (
	"context"
	"crypto/rand"
	"strings"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
)

const flowLifetime = time.Hour

// ErrFlowExpired means a waiting authorization request is no longer there.
var ErrFlowExpired = domain.Refuse(domain.Gone, "this sign-in request has expired")

// Flow is an authorization request on its way through our pages.
type Flow struct {
	// Handle names the flow once it is saved.
	Handle string                     `json:"-"`
	Params domain.AuthorizationParams `json:"params"`
	// RawState is Params.State as bytes, which JSON does not alter.
	RawState []byte    `json:"state"`
	Began    time.Time `json:"began"`
	// Session is the one that the browser had when the flow began.
	Session uuid.UUID `json:"session"`
	// GrantID is fixed for a pushed request or a device, which also has a UserCode and can be answered only Until.
	GrantID  uuid.UUID `json:"grant_id,omitzero"`
	UserCode string    `json:"user_code,omitzero"`
	Until    time.Time `json:"until,omitzero"`
	// Shown is the scopes on the consent screen that is being answered.
	Shown domain.Scopes `json:"-"`
	// Pageless marks a caller who is no browser, and sends the whole request again in place of a handle.
	Pageless bool `json:"-"`
}

// BeginFlow starts an authorization request in a browser that may have a session.
func (s *Service) BeginFlow(params domain.AuthorizationParams, session uuid.UUID) Flow {
	return Flow{Params: params, Began: s.run.Now(), Session: session}
}

// saveFlow keeps a flow behind a handle. The handle starts with the app's id,
// so that a page left open too long can still lead back to the app. A flow is
// not deleted when answered, so a double click or the Back button just works.
func (s *Service) saveFlow(ctx context.Context, flow Flow, app domain.App) (string, error) {
	if flow.Handle != "" || flow.Pageless {
		return flow.Handle, nil
	}
	handle := app.ID.String() + "." + rand.Text()
	return handle, s.putFlow(ctx, handle, flow, flowLifetime)
}

func (s *Service) putFlow(ctx context.Context, name string, flow Flow, lifetime time.Duration) error {
	flow.RawState, flow.Params.State = []byte(flow.Params.State), ""
	return s.scratch.Put(ctx, s.flowKey(name), flow, lifetime)
}

func (s *Service) getFlow(ctx context.Context, name string) (flow Flow, err error) {
	found, err := s.scratch.Get(ctx, s.flowKey(name), &flow)
	if err == nil && (!found || !flow.Until.IsZero() && !s.run.Now().Before(flow.Until)) {
		err = ErrFlowExpired
	}
	flow.Params.State = string(flow.RawState)
	return flow, err
}

func (s *Service) flowKey(handle string) string { return s.ring.HashedKey("flow", handle) }

// ResumeFlow returns a saved flow.
func (s *Service) ResumeFlow(ctx context.Context, handle string) (Flow, error) {
	if _, notOurs := appOfHandle(handle); notOurs != nil { // A user code or request_uri must go by its own checks.
		return Flow{}, ErrFlowExpired
	}
	flow, err := s.getFlow(ctx, handle)
	flow.Handle = handle
	return flow, err
}

// AppOfFlow returns the app that a handle names, even after the flow has expired.
func (s *Service) AppOfFlow(ctx context.Context, handle string) (domain.App, error) {
	id, _ := appOfHandle(handle) // A malformed one is nobody's id.
	return s.core.App(ctx, id)
}

func appOfHandle(handle string) (uuid.UUID, error) {
	prefix, _, _ := strings.Cut(handle, ".")
	return uuid.Parse(prefix)
}
