package manage

import (
	"cmp"

	"github.com/grantlog/grantlog/api/wire"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/appsetting"
	"github.com/grantlog/grantlog/internal/views"
	"github.com/grantlog/grantlog/projections/core"
)

func (s *server) scopes(c *call) (any, error) {
	site, err := s.Core.Site(c.ctx)
	return listOf(site.Catalogue.All(), unchanged), err
}

func (s *server) defineScope(c *call) (any, error) {
	var scope domain.Scope
	if err := c.read(&scope); err != nil {
		return nil, err
	}
	scope, err := s.Apps.AddScope(c.ctx, c.Actor, scope)
	return tagged(c, scope), err
}

// findScope also applies If-Match.
func (s *server) findScope(c *call) (domain.Scope, error) {
	site, err := s.Core.Site(c.ctx)
	if err != nil {
		return domain.Scope{}, err
	}
	scope, found := site.Catalogue.Find(wire.Var(c.r, "name"))
	if !found {
		return scope, domain.ErrScopeUnknown
	}
	return scope, c.matchScope(site.Catalogue, scope.Name)
}

func (s *server) showScope(c *call) (any, error) {
	scope, err := s.findScope(c)
	return tagged(c, scope), err
}

func (s *server) changeScope(c *call) (any, error) {
	var patch views.ScopePatch
	if err := c.read(&patch); err != nil {
		return nil, err
	}
	scope, err := s.findScope(c)
	if err == nil {
		scope, err = s.Apps.ChangeScope(c.ctx, c.Actor, scope.Name, patch.Edit)
	}
	return tagged(c, scope), err
}

func (s *server) requestScopes(c *call, app domain.App) (any, error) {
	var body struct {
		Scopes appsetting.ScopeList `json:"scopes"`
		Reason string               `json:"reason"`
	}
	if err := c.read(&body); err != nil {
		return nil, err
	}
	app, err := s.Apps.RequestScopes(c.ctx, c.Actor, app, domain.Scopes(body.Scopes), body.Reason)
	return views.ScopeRequestOf(app), err
}

func (s *server) scopeRequests(c *call) (any, error) {
	query := wire.Query(c.r)
	paging := query.Paging()
	status, err := statusFilter(query, domain.Pending, domain.Approved, domain.Rejected)
	if err != nil {
		return nil, err
	}
	page, err := s.Core.Apps(c.ctx, core.AppFilter{RequestStatus: cmp.Or(status, domain.Pending)}, paging)
	return pageOf(page, views.ScopeRequestOf), err
}

func (s *server) answerScopeRequest(verdict domain.AppStatus) endpoint {
	return func(c *call) (any, error) {
		id, err := wire.IDVar(c.r, "request")
		if err != nil {
			return nil, err
		}
		reason, err := c.readReason()
		if err != nil {
			return nil, err
		}
		app, err := s.Core.AppByScopeRequest(c.ctx, id)
		if err == nil && app.Exists() {
			err = s.matchApp(c, app)
		}
		if err == nil {
			app, err = s.Apps.AnswerScopeRequest(c.ctx, c.Actor, id, verdict, reason)
		}
		return views.ScopeRequestOf(app), err
	}
}
