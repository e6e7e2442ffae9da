package commands

import (
	"context"
	"errors"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
)

// SignIn starts a session for an email address and a password. Like every
// sign-in, it returns a *Halfway if a second factor must follow.
func (s *Service) SignIn(ctx context.Context, email, password string) (Login, error) {
	email = domain.NormalEmail(email)
	if err := domain.CheckCredentials(email, password); err != nil {
		return Login{}, err
	}
	user, err := s.core.UserByEmail(ctx, email)
	if err != nil {
		return Login{}, err
	}
	if err := s.checkPassword(ctx, email, user, password); err != nil {
		return Login{}, err
	}
	if err := s.upgradeHash(ctx, user, password); err != nil {
		return Login{}, err
	}
	return s.startSession(ctx, user, domain.ByPassword)
}

// checkPassword does the same work whether or not the user exists.
func (s *Service) checkPassword(ctx context.Context, email string, user domain.User, password string) error {
	throttle := s.signInThrottle(ctx, email)
	if err := throttle.check(ctx); err != nil {
		return err
	}
	hash, err := s.decryptCredential(ctx, user.ID, user.Password)
	if err != nil {
		return err
	}
	matches, err := s.hasher.Matches(ctx, hash, password)
	switch {
	case err != nil:
		return err
	case matches:
		return throttle.succeed(ctx)
	}
	ctx = context.WithoutCancel(ctx) // Hanging up must not make a guess free.
	if err := throttle.fail(ctx); err != nil {
		return err
	}
	if err := s.recordFailure(ctx, user, domain.SignInFailed{UserID: user.ID}); err != nil {
		return err
	}
	return domain.ErrBadCredentials
}

// confirmPassword guards a sensitive change with a recent sign-in, and the current password if there is one.
func (s *Service) confirmPassword(ctx context.Context, login Login, password string) error {
	if err := login.Actor().Recent(); err != nil || login.User.Password == "" {
		return err
	}
	if password == "" {
		return domain.FieldErrors{"current_password": "is required"}
	}
	err := s.checkPassword(ctx, string(login.User.Email), login.User, password)
	if errors.Is(err, domain.ErrBadCredentials) {
		return domain.FieldErrors{"current_password": "is wrong"}
	}
	return err
}

// decryptCredential returns "" for none, and for that of an erased user.
func (s *Service) decryptCredential(ctx context.Context, user uuid.UUID, ciphertext domain.Ciphertext) (string, error) {
	if ciphertext == "" {
		return "", nil
	}
	key, err := s.journal.PersonKey(ctx, user)
	if errors.Is(err, journal.ErrPersonErased) {
		return "", nil
	}
	if err != nil {
		return "", err
	}
	return s.ring.DecryptCredential(key, ciphertext)
}

func (s *Service) encryptPassword(ctx context.Context, user domain.User, password string) (domain.Ciphertext, error) {
	if err := domain.CheckPassword(password); err != nil {
		return "", err
	}
	return s.encryptAnyPassword(ctx, user, password)
}

func (s *Service) encryptAnyPassword(ctx context.Context, user domain.User, password string) (domain.Ciphertext, error) {
	hash, err := s.hasher.Hash(ctx, password)
	if err != nil {
		return "", err
	}
	return s.encryptCredential(ctx, user.ID, hash)
}

func (s *Service) encryptCredential(ctx context.Context, user uuid.UUID, secret string) (domain.Ciphertext, error) {
	key, err := s.journal.PersonKey(ctx, user)
	if err != nil {
		return "", err
	}
	return s.ring.EncryptCredential(key, secret), nil
}

// recordFailure does not wait for the read models, which keep nothing of it.
func (s *Service) recordFailure(ctx context.Context, user domain.User, event domain.Event) error {
	_, err := s.journal.Append(ctx, journal.Write{Stream: domain.FailureStream(newStreamID()), Expected: eventlog.NoStream,
		Events: []domain.Event{event}, At: s.now(), Actor: domain.Anonymous, Person: user.ID})
	return err
}
