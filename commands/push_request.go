package commands

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/journal"
)

// PushedPrefix starts every request_uri that we issue.
const PushedPrefix = "urn:ietf:params:oauth:request_uri:"

// PushRequest checks an authorization request, and keeps it behind a request_uri (RFC 9126).
func (s *Service) PushRequest(ctx context.Context, client domain.Client, params domain.AuthorizationParams) (string, error) {
	switch {
	case params.HasRequestURI:
		return "", domain.Refuse(domain.InvalidRequest, "request_uri must not be pushed")
	case client.DPoPKey != "" && cmp.Or(params.DPoPKey, client.DPoPKey) != client.DPoPKey: // RFC 9449 §10.1
		return "", domain.Refuse(domain.InvalidRequest, "dpop_jkt is not the key of the DPoP proof")
	}
	params.Pushed, params.DPoPKey = true, cmp.Or(params.DPoPKey, client.DPoPKey)
	flow, err := s.fixFlow(ctx, client, params)
	if err != nil {
		return "", err
	}
	uri := PushedPrefix + rand.Text()
	return uri, s.putFlow(ctx, uri, flow, domain.PushedLifetime)
}

// fixFlow checks a request that an app sends itself, and chooses its grant's id.
func (s *Service) fixFlow(ctx context.Context, client domain.Client, params domain.AuthorizationParams) (Flow, error) {
	params.ClientID = client.App.ClientID
	site, err := s.core.Site(ctx)
	if err != nil {
		return Flow{}, err
	}
	if err := client.App.MayUse(params.GrantType()); err != nil {
		return Flow{}, err
	}
	redirectURI, err := client.App.AnswerAt(params.RedirectURI, params)
	if err == nil {
		_, err = client.App.CheckAuthorization(params, redirectURI, site.Catalogue)
	}
	return Flow{Params: params, GrantID: newStreamID()}, err
}

// BeginPushedFlow takes up a pushed request. Until it is answered it may be
// opened again, as a reload does.
func (s *Service) BeginPushedFlow(ctx context.Context, clientID, uri string, session uuid.UUID) (Flow, error) {
	flow, err := s.beginFixedFlow(ctx, uri, session)
	if errors.Is(err, ErrFlowExpired) || errors.Is(err, domain.ErrAnswered) || err == nil && flow.Params.ClientID != clientID {
		return Flow{}, domain.ErrRequestURI
	}
	return flow, err
}

func (s *Service) beginFixedFlow(ctx context.Context, name string, session uuid.UUID) (Flow, error) {
	flow, err := s.getFlow(ctx, name)
	if err != nil {
		return flow, err
	}
	flow.Began, flow.Session = s.now(), session
	grant, err := journal.Load[domain.Grant](ctx, s.journal, domain.GrantStream(flow.GrantID))
	if err == nil && grant.State.Exists() {
		err = domain.ErrAnswered
	}
	return flow, err
}
