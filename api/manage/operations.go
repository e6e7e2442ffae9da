package manage

import "github.com/grantlog/grantlog/projections"

func (s *server) projections(c *call) (any, error) {
	statuses, err := s.Core.Statuses(c.ctx)
	return listOf(statuses, asItIs[projections.Status]), err
}
