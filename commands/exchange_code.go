package commands

import (
	"context"
	"time"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/keys"
)

// ExchangeCode trades a code for tokens.
func (s *Service) ExchangeCode(ctx context.Context, code string, request domain.Exchange) (Tokens, error) {
	if err := request.Client.App.MayUse(domain.GrantCode); err != nil {
		return Tokens{}, err
	}
	token, genuine := s.ring.Check(keys.Code, code)
	if !genuine {
		return Tokens{}, domain.ErrCodeUnknown
	}
	found, err := s.findGrant(ctx, token)
	if err != nil {
		return Tokens{}, err
	}
	return s.issueTokens(ctx, tokenRequest{client: request.Client, found: found,
		decide: func(g domain.Grant, now time.Time) ([]domain.Event, error) {
			return g.Exchange(request, found.standing, s.policy.Lifetimes, now)
		}})
}
