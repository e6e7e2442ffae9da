package factors

import (
	"context"
	"fmt"
	"time"

	"github.com/grantlog/grantlog/commands/signin"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/budget"
	"github.com/grantlog/grantlog/internal/keys"
)

const offerLifetime = 24 * time.Hour

// TOTPOffer is a secret for an authenticator app, to type or to scan.
type TOTPOffer struct{ Secret, URI string }

// offerKeys names the scratch rows of an offer. The session's is the one that nodes of format 1 know.
// The browser's outlasts a new sign-in, but not whatever ends the user's sessions.
func (s *Service) offerKeys(c signin.FactorSession, browser string) []string {
	return []string{"totp:" + c.Login().Session.SessionID.String(),
		s.ring.HashedKey("totp-browser", fmt.Sprintln(c.User().ID, c.User().SessionCounter, browser))}
}

// offered returns the secret that this browser was shown, or "".
func (s *Service) offered(ctx context.Context, c signin.FactorSession, browser string) (ciphertext domain.Ciphertext, err error) {
	for _, key := range s.offerKeys(c, browser) {
		if found, err := s.scratch.Get(ctx, key, &ciphertext); err != nil || found {
			return ciphertext, err
		}
	}
	return "", nil
}

// OfferTOTP returns the same secret until it is confirmed, so that neither a reload nor a new sign-in outdates what was scanned.
func (s *Service) OfferTOTP(ctx context.Context, c signin.FactorSession, browser, siteName string) (TOTPOffer, error) {
	ciphertext, err := s.offered(ctx, c, browser)
	if err == nil && ciphertext == "" {
		ciphertext, err = s.credentials.Encrypt(ctx, c.User().ID, keys.NewTOTPSecret())
	}
	if err != nil {
		return TOTPOffer{}, err
	}
	budget.PayAs(ctx, c.Login().Actor())
	for _, key := range s.offerKeys(c, browser) {
		if err := s.scratch.Put(budget.For(ctx, domain.SigningIn), key, ciphertext, offerLifetime); err != nil {
			return TOTPOffer{}, err
		}
	}
	secret, err := s.credentials.Decrypt(ctx, c.User().ID, ciphertext)
	return TOTPOffer{Secret: secret, URI: keys.TOTPURI(siteName, string(c.User().Email), secret)}, err
}

// AddTOTP confirms the offer with one of its codes.
func (s *Service) AddTOTP(ctx context.Context, c signin.FactorSession, browser, typed string) (Enrolled, error) {
	ciphertext, err := s.offered(ctx, c, browser)
	if err != nil {
		return Enrolled{}, err
	}
	match := domain.CodeMatch{Factor: domain.FactorTOTP, Secret: ciphertext}
	if ciphertext != "" {
		secret, err := s.credentials.Decrypt(ctx, c.User().ID, ciphertext)
		if err != nil {
			return Enrolled{}, err
		}
		code, _ := keys.TidyCode(typed)
		match.Number = keys.TOTPStep(secret, code, s.run.Now())
	}
	enrolled, err := s.addFactor(ctx, c, domain.FactorTOTP, func(f domain.Factors, first domain.Enrolment) ([]domain.Event, error) { return f.AddTOTP(match, first) })
	for _, key := range s.offerKeys(c, browser) {
		if err == nil {
			_, err = s.scratch.Take(ctx, key, &ciphertext)
		}
	}
	return enrolled, err
}
