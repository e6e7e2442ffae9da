package manage

import (
	"context"
	"iter"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/api/wire"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/seq"
	"github.com/grantlog/grantlog/internal/views"
	"github.com/grantlog/grantlog/projections/core"
)

type connectionView struct {
	views.AppCard
	AppID      uuid.UUID  `json:"app_id"`
	Scopes     []string   `json:"scopes"`
	GrantedAt  time.Time  `json:"granted_at"`
	LastUsedAt *time.Time `json:"last_used_at"`
}

func (s *server) ownConnections(c *call) (any, error) { return s.connections(c, c.Login.User) }

func (s *server) disconnectOwn(c *call) (any, error) { return s.disconnect(c, c.Login.User) }

func (s *server) connections(_ *call, user domain.User) (any, error) {
	return wholeList(func(ctx context.Context) iter.Seq2[connectionView, error] {
		return seq.Map(s.Core.Connections(ctx, user.ID, uuid.Nil), func(row core.Connection) connectionView {
			return connectionView{AppCard: views.CardOf(s.Site.Address, row.App), AppID: row.App.ID,
				Scopes: orEmpty(row.Consent.Scopes), GrantedAt: row.Consent.GivenAt, LastUsedAt: row.UsedAt}
		})
	}), nil
}

func (s *server) disconnect(c *call, user domain.User) (any, error) {
	app, err := s.Core.FindApp(c.ctx, wire.Var(c.r, "app_id"))
	if err != nil {
		return nil, err
	}
	if _, err := c.readReason(); err != nil {
		return nil, err
	}
	return nil, s.Grants.RevokeConsent(c.ctx, c.Actor, user.ID, app.ID)
}
