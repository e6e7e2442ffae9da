package commands

import (
	"context"
	"errors"
	"time"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
)

// SignIn starts a session for an email address and a password.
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
	return s.startSession(ctx, user, domain.ByPassword)
}

// checkPassword does the same work whether or not the user exists.
func (s *Service) checkPassword(ctx context.Context, email string, user domain.User, password string) error {
	throttle := s.signInThrottle(ctx, email)
	if err := throttle.check(ctx); err != nil {
		return err
	}
	hash, err := s.passwordHash(ctx, user)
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

// confirmPassword guards a sensitive change with the current password.
func (s *Service) confirmPassword(ctx context.Context, login Login, password string) error {
	if password == "" {
		return domain.FieldErrors{"current_password": "is required"}
	}
	err := s.checkPassword(ctx, string(login.User.Email), login.User, password)
	if errors.Is(err, domain.ErrBadCredentials) {
		return domain.FieldErrors{"current_password": "is wrong"}
	}
	return err
}

func (s *Service) passwordHash(ctx context.Context, user domain.User) (string, error) {
	if user.Password == "" {
		return "", nil
	}
	key, err := s.journal.PersonKey(ctx, user.ID)
	if errors.Is(err, journal.ErrPersonErased) {
		return "", nil
	}
	if err != nil {
		return "", err
	}
	return s.ring.OpenCredential(key, user.Password)
}

func (s *Service) sealPassword(ctx context.Context, user domain.User, password string) (domain.Sealed, error) {
	if err := domain.CheckPassword(password); err != nil {
		return "", err
	}
	hash, err := s.hasher.Hash(ctx, password)
	if err != nil {
		return "", err
	}
	key, err := s.journal.PersonKey(ctx, user.ID)
	if err != nil {
		return "", err
	}
	return s.ring.SealCredential(key, hash), nil
}

// recordFailure does not wait for the read models, which keep nothing of it.
func (s *Service) recordFailure(ctx context.Context, user domain.User, event domain.Event) error {
	_, err := s.journal.Append(ctx, journal.Write{Stream: domain.FailureStream(newStreamID()), Expected: eventlog.NoStream,
		Events: []domain.Event{event}, At: s.now(), Actor: domain.Anonymous, Person: user.ID})
	return err
}

// startSession signs in the very snapshot of the user that was checked.
func (s *Service) startSession(ctx context.Context, user domain.User, method domain.SignInMethod) (Login, error) {
	site, err := s.core.Site(ctx)
	if err != nil {
		return Login{}, err
	}
	id := newStreamID()
	session, err := execute(ctx, s, change[domain.Session]{
		stream: domain.SessionStream(id), actor: userActor(user.ID), person: user.ID, current: true,
		decide: func(_ domain.Session, now time.Time) ([]domain.Event, error) {
			return user.SignIn(site.Server, id, method, now.Add(s.policy.Lifetimes.Session))
		},
	})
	return Login{Standing: domain.Standing{Server: site.Server, User: user, Session: session}, Role: site.Roles.Of(user.ID)}, err
}
