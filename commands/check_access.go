package commands

import (
	"cmp"
	"context"
	"errors"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/keys"
)

// Access is a live access token.
type Access struct {
	Claims   keys.AccessToken
	Scopes   domain.Scopes
	Grant    domain.Grant
	Standing domain.Standing
}

// Presentation is an access token as a service received it.
type Presentation struct {
	Token string
	// DPoP is nil for a bearer.
	DPoP *keys.DPoP
	// Service must be in the token's audience. It is the issuer if empty.
	Service string
}

// CheckAccess accepts a bearer that is meant for this server, and whose grant is live.
func (s *Service) CheckAccess(ctx context.Context, accessToken string) (Access, error) {
	return s.CheckPresentation(ctx, Presentation{Token: accessToken})
}

// CheckPresentation accepts a live access token from a caller who may use it here.
func (s *Service) CheckPresentation(ctx context.Context, p Presentation) (Access, error) {
	access, err := s.lookUpAccess(ctx, p.Token)
	var key string
	if err == nil && p.DPoP != nil {
		key, err = s.CheckDPoP(ctx, *p.DPoP, p.Token)
	}
	if err == nil && key != access.Claims.Binding.Key { // RFC 9449 §7.2
		err = domain.ErrWrongHolder
	}
	if err == nil {
		err = domain.CheckAudience(access.Claims.Audience, cmp.Or(p.Service, s.policy.Issuer))
	}
	if err != nil {
		return Access{}, err
	}
	return access, nil
}

// lookUpAccess finds a live access token, whoever holds it. It needs the log
// only for a token newer than the grant's row.
func (s *Service) lookUpAccess(ctx context.Context, accessToken string) (Access, error) {
	return withCurrentKeys(ctx, s, func() (Access, error) { return s.checkAccess(ctx, accessToken) })
}

func (s *Service) checkAccess(ctx context.Context, accessToken string) (Access, error) {
	claims, err := s.ring.CheckAccessToken(accessToken, s.policy.Issuer, s.now())
	if err != nil {
		return Access{}, err
	}
	found, err := s.findLiveGrant(ctx, keys.Token{ID: claims.Grant, Generation: claims.Generation})
	if err != nil {
		return Access{}, err
	}
	return Access{Claims: claims, Scopes: domain.SplitScopes(claims.Scope), Grant: found.snapshot.State, Standing: found.standing}, nil
}

func (s *Service) findLiveGrant(ctx context.Context, token keys.Token) (foundGrant, error) {
	found, err := s.findGrant(ctx, token)
	if err != nil {
		return found, err
	}
	grant := found.snapshot.State
	if grant.Generation < token.Generation { // The log was restored to before this token.
		return found, keys.ErrTokenInvalid
	}
	if ending := grant.Ending(found.standing, s.now()); ending != domain.Live {
		return found, domain.Refuse(domain.InvalidToken, "%s", ending)
	}
	return found, nil
}

// UserInfo returns the claims that an access token's scopes cover.
func (s *Service) UserInfo(ctx context.Context, p Presentation) (map[string]any, error) {
	access, err := s.CheckPresentation(ctx, p)
	if err == nil {
		err = access.Scopes.Require(domain.ScopeOpenID)
	}
	if err != nil {
		return nil, err
	}
	return s.Claims(access)
}

// Claims is what an access token may know of its user.
func (s *Service) Claims(access Access) (map[string]any, error) {
	if access.Grant.ActsAsItself() {
		return nil, domain.Refuse(domain.InsufficientScope, "the token was issued to an app for itself, so it has no user")
	}
	return s.releasedClaims(access.Standing.User, access.Scopes), nil
}

// Bearer is the caller of the management API. Login is zero for an app.
type Bearer struct {
	Actor domain.Actor
	Login Login
}

// CheckBearer accepts a login token, or with appsToo the token of an app that
// acts as itself. A token that an app holds for a user never passes.
func (s *Service) CheckBearer(ctx context.Context, token string, appsToo bool) (Bearer, error) {
	session, notLogin := s.SessionOfLoginToken(token)
	if notLogin == nil {
		login, err := s.CheckSession(ctx, session)
		return Bearer{Actor: login.Actor(), Login: login}, err
	}
	if !appsToo {
		return Bearer{}, notLogin
	}
	access, err := s.CheckAccess(ctx, token)
	switch _, refused := errors.AsType[*domain.Refusal](err); {
	case errors.Is(err, keys.ErrTokenInvalid), err == nil && !access.Grant.ActsAsItself():
		return Bearer{}, notLogin
	case refused:
		return Bearer{}, domain.Refuse(domain.Unauthenticated, "%s", err)
	}
	return Bearer{Actor: access.Grant.AsActor(access.Standing.App, access.Scopes)}, err
}
