package commands

import (
	"context"
	"time"

	"github.com/grantlog/grantlog/domain"
)

// GrantClientCredentials gives an app a token of its own. Each is a new
// stream, so an app's parallel requests never contend.
func (s *Service) GrantClientCredentials(ctx context.Context, client domain.Client, scope string) (Tokens, error) {
	if err := client.App.MayUse(domain.GrantClientCredentials); err != nil {
		return Tokens{}, err
	}
	site, err := s.core.Site(ctx)
	if err != nil {
		return Tokens{}, err
	}
	return s.issueTokens(ctx, tokenRequest{client: client, found: foundGrant{id: newStreamID(), current: true},
		decide: func(_ domain.Grant, now time.Time) ([]domain.Event, error) {
			return client.GrantToItself(scope, site.Catalogue, site.Server, s.policy.Lifetimes, now)
		}})
}
