package manage

import (
	"github.com/grantlog/grantlog/api/wire"
	"github.com/grantlog/grantlog/dispatcher"
	"github.com/grantlog/grantlog/domain"
)

func (s *server) deliveries(c *call, app domain.App) (any, error) {
	query := wire.Query(c.r)
	paging := query.Paging()
	if err := query.Err(); err != nil {
		return nil, err
	}
	page, err := s.Dispatcher.Deliveries(c.ctx, c.Actor, app, paging)
	if err != nil {
		return nil, err
	}
	endpoint, err := s.Dispatcher.Endpoint(c.ctx, c.Actor, app)
	return struct {
		list[dispatcher.Delivery]
		Endpoint dispatcher.Endpoint `json:"endpoint"`
	}{pageOf(page, unchanged), endpoint}, err
}

func (s *server) testWebhook(c *call, app domain.App) (any, error) {
	if _, err := c.readReason(); err != nil {
		return nil, err
	}
	delivery, err := s.Webhooks.SendTest(c.ctx, c.Actor, app)
	return dispatcher.Requested(delivery), err
}

func (s *server) redeliver(c *call, app domain.App) (any, error) {
	id, err := wire.IDVar(c.r, "delivery")
	if err != nil {
		return nil, err
	}
	if _, err := c.readReason(); err != nil {
		return nil, err
	}
	delivery, err := s.Webhooks.Redeliver(c.ctx, c.Actor, app, id)
	return dispatcher.Requested(delivery), err
}

func (s *server) redeliverFailed(c *call, app domain.App) (any, error) {
	if _, err := c.readReason(); err != nil {
		return nil, err
	}
	count, err := s.Webhooks.RedeliverFailed(c.ctx, c.Actor, app)
	return map[string]int{"count": count}, err
}
