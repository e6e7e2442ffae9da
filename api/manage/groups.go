package manage

import (
	"context"
	"iter"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/projections/core"
)

func (s *server) groups(*call) (any, error) {
	return wholeList(func(ctx context.Context) iter.Seq2[core.Group, error] { return s.Core.Groups(ctx, "") }), nil
}

func (s *server) setGroups(c *call, user domain.User) (any, error) {
	var body struct {
		Groups []string `json:"groups"`
	}
	if err := c.read(&body); err != nil {
		return nil, err
	}
	if body.Groups == nil { // A misspelt name must not empty the list.
		return nil, domain.FieldErrors{"groups": "is required; send [] for none"}
	}
	user, err := s.Accounts.ChangeGroups(c.ctx, c.Actor, user, func([]string) []string { return body.Groups })
	if err != nil {
		return nil, err
	}
	return s.showUser(c, user)
}
