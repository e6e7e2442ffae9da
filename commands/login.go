package commands

import (
	"context"
	"errors"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/keys"
)

// Login is a live session with its user.
type Login struct {
	domain.Standing
	Role domain.Role
	// Stale says that a sensitive change needs a new sign-in.
	Stale bool
}

// Actor is the user with their role.
func (l Login) Actor() domain.Actor {
	return domain.Actor{Kind: domain.ByUser, ID: l.User.ID, Role: l.Role, Stale: l.Stale}
}

// SessionCookie is the value that a browser presents for a session.
func (s *Service) SessionCookie(login Login) string {
	return s.ring.Mint(keys.SessionCookie, keys.Token{ID: login.Session.SessionID})
}

// SessionOfCookie returns the session that a cookie names, live or not, or
// uuid.Nil if we did not make the cookie.
func (s *Service) SessionOfCookie(cookie string) uuid.UUID {
	token, _ := s.ring.Check(keys.SessionCookie, cookie)
	return token.ID
}

// FormToken ties a form to the user who was shown it.
func (s *Service) FormToken(login Login) string { return s.ring.FormToken(login.User.ID) }

// LoginToken is the management API's bearer for a session.
func (s *Service) LoginToken(login Login) (token string, expiresAt time.Time, err error) {
	now := s.now()
	expiresAt = now.Add(s.policy.Lifetimes.LoginToken).Truncate(time.Second)
	token, err = s.ring.SignLoginToken(s.policy.Issuer, login.Session, now, expiresAt)
	return token, expiresAt, err
}

// SessionOfLoginToken returns the session that a login token names, live or not.
func (s *Service) SessionOfLoginToken(token string) (uuid.UUID, error) {
	session, err := s.ring.CheckLoginToken(token, s.policy.Issuer, s.now())
	switch {
	case errors.Is(err, keys.ErrTokenExpired):
		return uuid.Nil, domain.Refuse(domain.Unauthenticated, "the login token has expired: sign in again")
	case err != nil:
		return uuid.Nil, domain.Refuse(domain.Unauthenticated, "the bearer is not a login token: get one from POST /api/auth/login")
	}
	return session, nil
}

// CheckSession accepts a session that is live, and has the factors that the operator requires.
func (s *Service) CheckSession(ctx context.Context, session uuid.UUID) (Login, error) {
	if session == uuid.Nil {
		return Login{}, domain.ErrSignedOut
	}
	standing, roles, err := s.core.Session(ctx, session)
	if err != nil {
		return Login{}, err
	}
	role := roles.Of(standing.User.ID)
	if !standing.SessionLive(s.now()) || !s.policy.SecondFactor.Accepts(standing.Session, role) {
		return Login{}, domain.ErrSignedOut
	}
	return Login{Standing: standing, Role: role, Stale: standing.Session.Stale(s.policy.RecentSignIn, s.now())}, nil
}

// changeOwnAccount decides on the signed-in user's stream. It checks the
// session again on that very state, so that a session which a racing change
// has ended can do nothing more.
func (s *Service) changeOwnAccount(ctx context.Context, login Login, decide func(domain.User, time.Time) ([]domain.Event, error)) (domain.User, error) {
	return s.changeUser(ctx, login.Actor(), login.User.ID, login.whileLive(decide))
}

func (l Login) whileLive(decide func(domain.User, time.Time) ([]domain.Event, error)) func(domain.User, time.Time) ([]domain.Event, error) {
	return func(user domain.User, now time.Time) ([]domain.Event, error) {
		standing := l.Standing
		if standing.User = user; !standing.SessionLive(now) {
			return nil, domain.ErrSignedOut
		}
		return decide(user, now)
	}
}
