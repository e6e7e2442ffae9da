package queries

import (
	"context"
	"errors"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/keys"
)

// PublicKeys lists the keys that verify our JWTs, and never one whose
// withdrawal was acknowledged.
func (t *Tokens) PublicKeys(ctx context.Context) ([]keys.JWK, error) {
	if err := t.core.Ready(ctx); err != nil {
		return nil, err
	}
	return t.ring.PublicKeys(t.now()), nil
}

// SigningKeys returns the schedule.
func (t *Tokens) SigningKeys(ctx context.Context) (domain.SigningKeys, error) {
	err := t.core.Ready(ctx)
	return t.ring.Schedule(), err
}

// withCurrentKeys runs the check of a JWT, and runs it again if the signing keys changed
// meanwhile: the JWT's key may be new, or just withdrawn. Reading core is what loads new keys, so
// check must do that before it accepts a token.
func withCurrentKeys[T any](ctx context.Context, t *Tokens, check func() (T, error)) (T, error) {
	edition := t.ring.Edition()
	checked, err := check()
	if errors.Is(err, keys.ErrTokenInvalid) {
		if err := t.core.Ready(ctx); err != nil {
			return checked, err
		}
	}
	if t.ring.Edition() != edition {
		return check()
	}
	return checked, err
}

// ReadHint reads an id_token_hint, if there is one.
func (t *Tokens) ReadHint(ctx context.Context, text string) (domain.Hint, error) {
	if text == "" {
		return domain.Hint{}, nil
	}
	if err := t.core.Ready(ctx); err != nil { // It loads signing keys that were changed elsewhere.
		return domain.Hint{}, err
	}
	return t.ring.ReadHint(text, t.issuer)
}
