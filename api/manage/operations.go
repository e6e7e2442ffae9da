package manage

import (
	"cmp"
	"strconv"

	"github.com/grantlog/grantlog/api/wire"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/projections"
)

func (s *server) audit(c *call) (any, error) {
	query := wire.Query(c.r)
	cursor, limit := query.Get("cursor"), query.Limit()
	if err := query.Err(); err != nil {
		return nil, err
	}
	after, err := strconv.ParseUint(cmp.Or(cursor, "0"), 10, 63)
	if err != nil {
		return nil, domain.Refuse(domain.InvalidRequest, "cursor must be the position of an event")
	}
	records, err := s.Audit.After(c.ctx, eventlog.Position(after), limit)
	page := listOf(records, asItIs)
	if len(records) == limit {
		page.Next = strconv.FormatUint(uint64(records[limit-1].Position), 10)
	}
	return page, err
}

func (s *server) projections(c *call) (any, error) {
	statuses, err := s.Core.Statuses(c.ctx)
	return listOf(statuses, asItIs[projections.Status]), err
}
