package grants

import (
	"context"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/keys"
	"github.com/grantlog/grantlog/projections/core"
)

// Prefetch makes one trip to Postgres of the two that an app's request takes: to
// find the app, and to find what its code or token stands for. The request goes
// on under the returned context. A wrong guess changes no answer.
func (s *Service) Prefetch(ctx context.Context, credentials ClientCredentials, presented string) context.Context {
	if next, ok := s.needAfterApp(credentials.GrantType, presented); ok && len(credentials.IDs) > 0 {
		return s.core.Prefetch(ctx, core.NeedClient(credentials.IDs[0]), next)
	}
	return ctx
}

var spentBy = map[string]keys.TokenKind{domain.GrantCode: keys.Code, domain.GrantRefresh: keys.RefreshToken}

func (s *Service) needAfterApp(grantType, presented string) (core.Need, bool) {
	if grantType == domain.GrantClientCredentials {
		return core.NeedSite(), true
	}
	kind, spends := spentBy[grantType]
	if !spends {
		id, named := keys.UnverifiedGrantID(presented)
		return core.NeedGrant(id), named
	}
	token, genuine := s.ring.Check(kind, presented)
	if snapshot, recent := s.recent.issuerOf(token); recent {
		return core.NeedStandingOf(snapshot.State), genuine
	}
	return core.NeedGrant(token.ID), genuine
}
