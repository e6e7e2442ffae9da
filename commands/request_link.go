package commands

import (
	"context"
	"fmt"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
)

// Errand is what a browser was doing when it asked for a mailed link.
type Errand struct {
	// Browser is a secret that only that browser holds.
	Browser string `json:"browser"`
	// Flow is the handle of the authorization to go back to, if any.
	Flow string `json:"flow"`
}

func errandKey(user uuid.UUID, link int64) string { return fmt.Sprintf("errand:%s:%d", user, link) }

// keepErrand ties an errand to the user's newest link.
func (s *Service) keepErrand(ctx context.Context, user domain.User, errand Errand) error {
	if errand == (Errand{}) {
		return nil
	}
	if errand.Browser != "" {
		errand.Browser = s.ring.HashName("browser", errand.Browser)
	}
	return s.scratch.Put(ctx, errandKey(user.ID, user.LinkCount), errand, domain.VerifyEmail.Lifetime())
}

// RequestReset mails a link that sets a new password. Its answer is the same
// whether or not the address has an account.
func (s *Service) RequestReset(ctx context.Context, email, flow string) error {
	email = domain.NormalEmail(email)
	if err := domain.CheckEmail(email); err != nil {
		return err
	}
	defer evenPace(ctx)()
	if allowed, err := s.mayMail(ctx, email); err != nil || !allowed {
		return err
	}
	h, err := s.findHolding(ctx, emailValue(email))
	if err != nil || !h.held() {
		return err
	}
	user, err := s.changeUser(ctx, domain.Anonymous, h.holderID(), func(u domain.User, now time.Time) ([]domain.Event, error) {
		return u.RequestReset(now), nil
	})
	if err != nil {
		return err
	}
	return s.keepErrand(ctx, user, Errand{Flow: flow})
}

// RequestVerification mails the signed-in user a new link to prove their address.
func (s *Service) RequestVerification(ctx context.Context, login Login, flow string) error {
	user, err := s.requestOwnLink(ctx, login, string(login.User.Email), func(u domain.User, now time.Time) ([]domain.Event, error) {
		return u.RequestVerification(now), nil
	})
	if err != nil {
		return err
	}
	return s.keepErrand(ctx, user, Errand{Flow: flow})
}

// RequestEmailChange mails a link to the address that the user wants instead.
func (s *Service) RequestEmailChange(ctx context.Context, login Login, email, password string) error {
	email = domain.NormalEmail(email)
	decide := func(u domain.User, now time.Time) ([]domain.Event, error) { return u.RequestEmailChange(email, now) }
	if _, err := decide(login.User, s.now()); err != nil {
		return err
	}
	if err := s.confirmPassword(ctx, login, password); err != nil {
		return err
	}
	_, err := s.requestOwnLink(ctx, login, email, decide)
	return err
}

func (s *Service) requestOwnLink(ctx context.Context, login Login, to string, decide func(domain.User, time.Time) ([]domain.Event, error)) (domain.User, error) {
	allowed, err := s.mayMail(ctx, to)
	if err != nil {
		return domain.User{}, err
	}
	if !allowed {
		return domain.User{}, &Throttled{What: "mails to this address", RetryAfter: domain.ThrottleWindow}
	}
	return s.changeOwnAccount(ctx, login, decide)
}
