package commands

import (
	"context"
	"errors"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/keys"
)

// RevokeToken ends the whole grant behind any of its tokens, spent or expired
// ones too. A token that we never issued is no error (RFC 7009 §2.2).
func (s *Service) RevokeToken(ctx context.Context, client domain.Client, text string) error {
	token, genuine := s.ring.Check(keys.RefreshToken, text)
	if !genuine {
		claims, err := s.ring.CheckAccessToken(text, s.policy.Issuer, s.now())
		if errors.Is(err, keys.ErrTokenInvalid) {
			return nil
		}
		token = keys.Token{ID: claims.Grant, Generation: claims.Generation}
	}
	found, err := s.findGrant(ctx, token)
	if err != nil {
		return err
	}
	return s.revokeGrant(ctx, client, found)
}

func (s *Service) revokeGrant(ctx context.Context, client domain.Client, found foundGrant) error {
	_, err := execute(ctx, s, found.change(client, timeless(func(g domain.Grant) ([]domain.Event, error) { return g.Revoke(client) })))
	return err
}
