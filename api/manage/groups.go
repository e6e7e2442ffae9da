package manage

import "github.com/grantlog/grantlog/domain"

func (s *server) groups(c *call) (any, error) {
	groups, err := s.Core.Groups(c.ctx)
	return listOf(groups, unchanged), err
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
