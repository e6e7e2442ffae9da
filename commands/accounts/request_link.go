package accounts

import (
	"context"
	"fmt"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/backoff"
	"github.com/grantlog/grantlog/internal/throttle"
)

// LinkOrigin is what a browser was doing when it asked for a mailed link.
type LinkOrigin struct {
	// Browser is a secret that only that browser holds.
	Browser string `json:"browser"`
	// Flow is the handle of the authorization to go back to, if any.
	Flow string `json:"flow"`
}

func linkOriginKey(user uuid.UUID, link int64) string { return fmt.Sprintf("errand:%s:%d", user, link) }

// keepLinkOrigin ties a request's origin to the user's newest link.
func (s *Service) keepLinkOrigin(ctx context.Context, user domain.User, origin LinkOrigin) error {
	if origin == (LinkOrigin{}) {
		return nil
	}
	if origin.Browser != "" {
		origin.Browser = s.ring.HashName("browser", origin.Browser)
	}
	return s.scratch.Put(ctx, linkOriginKey(user.ID, user.LinkCount), origin, domain.VerifyEmail.Lifetime())
}

// RequestReset mails a link that sets a new password. Its answer is the same
// whether or not the address has an account.
func (s *Service) RequestReset(ctx context.Context, email, flow string) error {
	email = domain.NormalEmail(email)
	if err := domain.CheckEmail(email); err != nil {
		return err
	}
	defer padDuration(ctx)()
	if allowed, err := s.mayMail(ctx, email); err != nil || !allowed {
		return err
	}
	h, err := s.unique.Find(ctx, domain.UniqueAddress(email))
	if err != nil || !h.Held() {
		return err
	}
	user, err := s.run.ChangeUser(ctx, domain.Anonymous, h.HolderID(), func(u domain.User, now time.Time) ([]domain.Event, error) {
		return u.RequestReset(now), nil
	})
	if err != nil {
		return err
	}
	return s.keepLinkOrigin(ctx, user, LinkOrigin{Flow: flow})
}

// RequestVerification mails the signed-in user a new link to prove their address.
func (s *Service) RequestVerification(ctx context.Context, login domain.Login, flow string) error {
	user, err := s.requestOwnLink(ctx, login, string(login.User.Email), func(u domain.User, now time.Time) ([]domain.Event, error) {
		return u.RequestVerification(now), nil
	})
	if err != nil {
		return err
	}
	return s.keepLinkOrigin(ctx, user, LinkOrigin{Flow: flow})
}

// RequestEmailChange mails a link to the address that the user wants instead.
func (s *Service) RequestEmailChange(ctx context.Context, login domain.Login, email, password string) error {
	email = domain.NormalEmail(email)
	decide := func(u domain.User, now time.Time) ([]domain.Event, error) { return u.RequestEmailChange(email, now) }
	if _, err := decide(login.User, s.run.Now()); err != nil {
		return err
	}
	if err := s.credentials.ConfirmPassword(ctx, login, password); err != nil {
		return err
	}
	_, err := s.requestOwnLink(ctx, login, email, decide)
	return err
}

func (s *Service) requestOwnLink(ctx context.Context, login domain.Login, to string, decide func(domain.User, time.Time) ([]domain.Event, error)) (domain.User, error) {
	allowed, err := s.mayMail(ctx, to)
	if err != nil {
		return domain.User{}, err
	}
	if !allowed {
		return domain.User{}, &throttle.Exceeded{What: "mails to this address", RetryAfter: domain.ThrottleWindow}
	}
	return s.run.ChangeOwnAccount(ctx, login, decide)
}

var errNoMail = domain.Refuse(domain.Forbidden, "this server cannot send mail: ask its operator")

// mayMail counts a request for a mail, and reports whether it is within the recipient's limit.
func (s *Service) mayMail(ctx context.Context, recipient string) (bool, error) {
	if !s.policy.Mail {
		return false, errNoMail
	}
	return s.limiter.MayMail(ctx, recipient)
}

// padDuration makes a public form's answer take the same time whether or not the address has an
// account. Defer the function that it returns.
func padDuration(ctx context.Context) func() {
	until := time.Now().Add(150 * time.Millisecond)
	return func() { backoff.Sleep(ctx, time.Until(until)) }
}
