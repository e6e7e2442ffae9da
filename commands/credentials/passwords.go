package credentials

import (
	"context"
	"errors"

	"github.com/grantlog/grantlog/domain"
)

// CheckPassword does the same work whether or not the user exists.
func (s *Service) CheckPassword(ctx context.Context, email string, user domain.User, password string) error {
	attempts, err := s.limiter.SignIn(ctx, email)
	if err != nil {
		return err
	}
	if err := attempts.Check(ctx); err != nil {
		return err
	}
	hash, err := s.Decrypt(ctx, user.ID, user.Password)
	if err != nil {
		return err
	}
	matches, err := s.hasher.Matches(ctx, hash, password)
	switch {
	case err != nil:
		return err
	case matches:
		return attempts.Succeed(ctx)
	}
	ctx = context.WithoutCancel(ctx) // Hanging up must not make a guess free.
	if err := attempts.Fail(ctx); err != nil {
		return err
	}
	if err := s.failures.Record(ctx, user.ID, domain.SignInFailed{UserID: user.ID}); err != nil {
		return err
	}
	return domain.ErrBadCredentials
}

// ConfirmPassword guards a sensitive change with a recent sign-in, and the current password if there is one.
func (s *Service) ConfirmPassword(ctx context.Context, login domain.Login, password string) error {
	if err := login.Actor().Recent(); err != nil || login.User.Password == "" {
		return err
	}
	if password == "" {
		return domain.FieldErrors{"current_password": "is required"}
	}
	err := s.CheckPassword(ctx, string(login.User.Email), login.User, password)
	if errors.Is(err, domain.ErrBadCredentials) {
		return domain.FieldErrors{"current_password": "is wrong"}
	}
	return err
}

// EncryptPassword checks a new password, and returns its encrypted hash.
func (s *Service) EncryptPassword(ctx context.Context, user domain.User, password string) (domain.Ciphertext, error) {
	if err := domain.CheckPassword(password); err != nil {
		return "", err
	}
	return s.Rehash(ctx, user, password)
}

// Rehash is EncryptPassword for a password that is in use, and so need not meet today's rules.
func (s *Service) Rehash(ctx context.Context, user domain.User, password string) (domain.Ciphertext, error) {
	hash, err := s.hasher.Hash(ctx, password)
	if err != nil {
		return "", err
	}
	return s.Encrypt(ctx, user.ID, hash)
}

// Hash hashes the password of a user who has no key yet.
func (s *Service) Hash(ctx context.Context, password string) (string, error) {
	return s.hasher.Hash(ctx, password)
}
