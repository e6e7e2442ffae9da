package grants

import (
	"context"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/keys"
	"github.com/grantlog/grantlog/projections/core"
)

// Prefetch looks up the app and what its code or token stands for in one trip to Postgres, where
// the request would otherwise take two. Use the returned context for the rest of the request. If
// the wrong rows are fetched, the right ones are read later, so no answer changes.
func (s *Service) Prefetch(ctx context.Context, credentials ClientCredentials, presented string) context.Context {
	if next, ok := s.queryAfterApp(credentials.GrantType, presented); ok && len(credentials.IDs) > 0 {
		return s.core.Prefetch(ctx, core.ClientQuery(credentials.IDs[0]), next)
	}
	return ctx
}

var spentBy = map[string]keys.TokenKind{domain.GrantCode: keys.Code, domain.GrantRefresh: keys.RefreshToken}

func (s *Service) queryAfterApp(grantType, presented string) (core.Query, bool) {
	if grantType == domain.GrantClientCredentials {
		return core.SiteQuery(), true
	}
	kind, spends := spentBy[grantType]
	if !spends {
		id, named := keys.UnverifiedGrantID(presented)
		return core.GrantQuery(id), named
	}
	token, genuine := s.ring.Check(kind, presented)
	if snapshot, recent := s.recent.issuerOf(token); recent {
		return core.StandingQuery(snapshot.State), genuine
	}
	return core.GrantQuery(token.ID), genuine
}
