package commands

import (
	"context"

	"github.com/grantlog/grantlog/domain"
)

// ChangeProfile sets the user's name and picture.
func (s *Service) ChangeProfile(ctx context.Context, login Login, name, picture string) (domain.User, error) {
	return s.changeOwnAccount(ctx, login, timeless(func(u domain.User) ([]domain.Event, error) { return u.ChangeProfile(name, picture) }))
}

// ChangePassword sets a new password and ends the user's other sessions.
func (s *Service) ChangePassword(ctx context.Context, login Login, current, password string) error {
	if err := domain.CheckPassword(password); err != nil {
		return err
	}
	if err := s.confirmPassword(ctx, login, current); err != nil {
		return err
	}
	ciphertext, err := s.encryptPassword(ctx, login.User, password)
	if err != nil {
		return err
	}
	_, err = s.changeOwnAccount(ctx, login, timeless(func(domain.User) ([]domain.Event, error) {
		return []domain.Event{domain.PasswordChanged{Password: ciphertext, KeptSessionID: login.Session.SessionID}}, nil
	}))
	return err
}
