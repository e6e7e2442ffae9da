package commands

import (
	"context"

	"github.com/grantlog/grantlog/domain"
)

// ChangeGroups sets a user's groups. edit is applied to the newest ones, so racing changes both hold.
func (s *Service) ChangeGroups(ctx context.Context, by domain.Actor, user domain.User, edit func(groups []string) []string) (domain.User, error) {
	if err := by.MayAdministerCredentials(); err != nil {
		return domain.User{}, err
	}
	return s.changeUser(ctx, by, user.ID, timeless(func(u domain.User) ([]domain.Event, error) { return u.SetGroups(edit(u.Groups.Names())) }))
}
