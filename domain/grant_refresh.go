package domain

import "time"

// The refusals of a refresh token.
var (
	ErrRefreshUnknown = Refuse(InvalidGrant, "the refresh token is not one that this server issued")
	ErrRefreshExpired = Refuse(InvalidGrant, "the refresh token has expired")
	ErrRefreshReused  = Refuse(InvalidGrant, "the refresh token was already used, so its grant is revoked")
)

// Refresh is a request to trade a refresh token for new tokens. No scopes
// means all of the grant's.
type Refresh struct {
	Client     Client
	Generation int64
	Scopes     Scopes
}

// Refresh decides a rotation (RFC 6749 §6, RFC 9700 §4.14.2). With neither
// events nor a refusal, it is a repeat within the app's grace, to be answered
// with the current generation.
func (g Grant) Refresh(request Refresh, standing Standing, lifetimes Lifetimes, now time.Time) ([]Event, error) {
	client := request.Client
	repeat := g.withinGrace(request.Generation, client.App, now)
	switch {
	case !g.HasRefreshToken():
		return nil, ErrRefreshUnknown
	case g.AppID != client.App.ID:
		return nil, ErrWrongClient
	}
	if err := g.checkTokenParams(client); err != nil {
		return nil, err
	}
	if g.Closed == Live && request.Generation != g.Generation && !repeat {
		return g.detectReuse(client, RefreshToken, request.Generation), ErrRefreshReused
	}
	if err := g.CheckRefreshToken(g.Generation, standing, now); err != nil {
		return nil, err
	}
	if beyond := request.Scopes.Without(g.Scopes...); len(beyond) > 0 {
		return nil, Refuse(InvalidScope, "the grant does not include %s", beyond)
	}
	if repeat {
		return nil, nil
	}
	issue := g.shorten(lifetimes).issue(client, true, now)
	return one(RefreshRotated{Parties: g.Parties, Issue: issue, Generation: g.Generation + 1, Scopes: request.Scopes}), nil
}

func (g Grant) withinGrace(generation int64, app App, now time.Time) bool {
	grace := time.Duration(app.RefreshGraceSeconds) * time.Second
	// Checking for zero keeps a node whose clock is behind from inventing a grace.
	return grace > 0 && generation == g.Generation-1 && now.Before(g.UsedAt.Add(grace))
}

// CheckRefreshToken says whether a generation's token could be rotated now.
func (g Grant) CheckRefreshToken(generation int64, standing Standing, now time.Time) error {
	if !g.HasRefreshToken() {
		return ErrRefreshUnknown
	}
	if ending := g.Ending(standing, now); ending != Live {
		return Refuse(InvalidGrant, "%s", ending)
	}
	if generation != g.Generation {
		return ErrRefreshReused
	}
	if !now.Before(g.Latest.RefreshExpiresAt) {
		return ErrRefreshExpired
	}
	return nil
}
