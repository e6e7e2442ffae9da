package manage

import (
	"net/url"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/api/wire"
	"github.com/grantlog/grantlog/audit"
	"github.com/grantlog/grantlog/audit/investigate"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/projections"
)

// selecting reads the grants to revoke from the URL, and the reason from the body.
func (s *server) selecting(serve func(*call, audit.Selection, projections.Paging) (any, error)) endpoint {
	return s.filtered(func(c *call, filter audit.Filter, query *wire.Params) (any, error) {
		through, paging := query.Get(audit.ThroughName), query.Paging()
		err := query.Err()
		if err == nil {
			err = wire.CheckRevocation(c.r)
		}
		if err == nil {
			_, err = c.readReason()
		}
		if err != nil {
			return nil, err
		}
		selection, err := s.Audit.Trail.Select(c.ctx, filter, through)
		if err != nil {
			return nil, err
		}
		return serve(c, selection, paging)
	})
}

// revokePage takes the same URL twice: a GET is the dry run of the POST.
func (s *server) revokePage(c *call, selection audit.Selection, paging projections.Paging) (any, error) {
	grants, next, err := s.Audit.RevokePage(c.ctx, c.Actor, selection, paging.After, c.guard == admin)
	query := url.Values{}
	for name, value := range selection.Query() {
		query.Set(name, value)
	}
	return struct {
		list[investigate.Revoked]
		Selection string `json:"selection"`
	}{pageOf(projections.Page[investigate.Revoked]{Items: grants, Next: next}, unchanged), query.Encode()}, err
}

func (s *server) startRevocation(c *call, selection audit.Selection, paging projections.Paging) (any, error) {
	if paging.After != uuid.Nil {
		return nil, domain.Refuse(domain.InvalidRequest, "this revokes every page at once, so it takes no cursor")
	}
	return s.Audit.StartRevocation(c.ctx, c.Actor, selection)
}

func (s *server) revocations(c *call) (any, error) {
	query := wire.Query(c.r)
	paging := query.Paging()
	if err := query.Err(); err != nil {
		return nil, err
	}
	page, err := s.Revocations.ListRevocations(c.ctx, paging)
	return pageOf(page, unchanged), err
}

func (s *server) showRevocation(c *call) (any, error) {
	id, err := wire.IDVar(c.r, "revocation")
	if err != nil {
		return nil, err
	}
	return s.Revocations.RevocationProgress(c.ctx, id)
}
