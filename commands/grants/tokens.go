package grants

import (
	"context"
	"crypto/rand"
	"time"

	"github.com/golang-jwt/jwt/v5"
	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/keys"
	"github.com/grantlog/grantlog/queries"
)

// Tokens is what a grant gives. RefreshToken and IDToken may be empty.
type Tokens struct {
	GrantID      uuid.UUID
	AccessToken  string
	RefreshToken string
	IDToken      string
	ExpiresIn    time.Duration
	Scopes       domain.Scopes
}

// tokenRequest is what goes into one response besides the grant.
type tokenRequest struct {
	client domain.Client
	found  queries.FoundGrant
	// scopes narrows the access token; none means all of the grant's.
	scopes domain.Scopes
	decide func(domain.Grant, time.Time) ([]domain.Event, error)
}

// issueTokens appends the decision, and only then makes its tokens.
func (s *Service) issueTokens(ctx context.Context, request tokenRequest) (Tokens, error) {
	var decidedAt time.Time
	snapshot, err := s.decideAsApp(ctx, request.client, request.found, func(g domain.Grant, now time.Time) ([]domain.Event, error) {
		decidedAt = now.Truncate(time.Second)
		return request.decide(g, now)
	})
	if err != nil {
		return Tokens{}, err
	}
	grant := snapshot.State
	if !grant.ActsAsItself() { // An app's own grant is never exchanged or refreshed.
		s.recent.remember(request.found.ID, snapshot)
	}
	allowed, err := grant.AccessFor(request.client, request.scopes, request.found.Standing.App)
	if err != nil {
		return Tokens{}, err
	}
	tokens := Tokens{GrantID: request.found.ID, Scopes: allowed.Scopes, ExpiresIn: grant.Latest.AccessExpiresAt.Sub(decidedAt)}
	if grant.HasRefreshToken() {
		tokens.RefreshToken = s.ring.Mint(keys.RefreshToken, keys.Token{ID: request.found.ID, Generation: grant.Generation})
	}
	access, algorithm := s.accessClaims(request, grant, allowed, decidedAt), request.client.App.SigningAlgorithm
	if tokens.AccessToken, err = s.ring.SignAccessToken(algorithm, access, s.run.Now()); err == nil && tokens.Scopes.Has(domain.ScopeOpenID) {
		tokens.IDToken, err = s.ring.SignIDToken(algorithm, s.idClaims(request.found.Standing.User, grant, access), tokens.AccessToken, s.run.Now())
	}
	return tokens, err
}

func (s *Service) accessClaims(request tokenRequest, grant domain.Grant, allowed domain.TokenAccess, now time.Time) keys.AccessToken {
	app := request.client.App
	claims := keys.AccessToken{
		RegisteredClaims: jwt.RegisteredClaims{
			Issuer: s.policy.Issuer, Subject: grant.Subject(app, request.found.Standing.User), ID: rand.Text(),
			IssuedAt: jwt.NewNumericDate(now), ExpiresAt: jwt.NewNumericDate(grant.Latest.AccessExpiresAt),
		},
		ClientID: app.ClientID, Grant: request.found.ID, Generation: grant.Generation,
	}.Allowing(allowed)
	if !grant.ActsAsItself() {
		claims.AuthTime, claims.ACR = grant.AuthTime.Unix(), grant.ACR()
	}
	return claims
}

func (s *Service) idClaims(user domain.User, grant domain.Grant, access keys.AccessToken) map[string]any {
	claims := s.tokens.ReleasedClaims(user, domain.SplitScopes(access.Scope))
	claims["iss"], claims["aud"], claims["sid"] = access.Issuer, access.ClientID, grant.SessionID
	claims["iat"], claims["exp"], claims["auth_time"] = access.IssuedAt, access.ExpiresAt, access.AuthTime
	claims["acr"], claims["amr"] = grant.ACR(), grant.AMR()
	if grant.Nonce != "" && grant.Generation == 1 { // Not on refresh: OpenID Connect Core §12.2.
		claims["nonce"] = grant.Nonce
	}
	return claims
}
