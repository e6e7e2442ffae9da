package queries

import (
	"context"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/internal/keys"
)

// GrantSession is a live grant, as seen through a token that can only ask
// whether it is live, and end it.
type GrantSession struct {
	GrantID   uuid.UUID
	ExpiresAt time.Time
}

// GrantSessionToken makes such a token. It carries its expiry in the field where other tokens have
// their generation.
func (t *Tokens) GrantSessionToken(grant uuid.UUID, lifetime time.Duration) (string, time.Time) {
	expiresAt := t.now().Add(lifetime).Truncate(time.Second)
	return t.ring.Mint(keys.GrantSession, keys.Token{ID: grant, Generation: expiresAt.Unix()}), expiresAt
}

// CheckGrantSession accepts such a token, or an access token that has the scope.
func (t *Tokens) CheckGrantSession(ctx context.Context, p Presentation, scope string) (GrantSession, error) {
	token, genuine := t.ring.Check(keys.GrantSession, p.Token)
	if !genuine {
		access, err := t.CheckPresentation(ctx, p)
		if err != nil {
			return GrantSession{}, err
		}
		return GrantSession{GrantID: access.Claims.Grant, ExpiresAt: access.Claims.ExpiresAt.UTC()}, access.Scopes.Require(scope)
	}
	session := GrantSession{GrantID: token.ID, ExpiresAt: time.Unix(token.Generation, 0).UTC()}
	if !t.now().Before(session.ExpiresAt) {
		return session, keys.ErrTokenExpired
	}
	_, err := t.findLiveGrant(ctx, keys.Token{ID: token.ID, Generation: 1})
	return session, err
}
