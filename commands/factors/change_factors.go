package factors

import (
	"context"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/commands/signin"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/keys"
)

// Enrolled is the outcome of adding a factor. RecoveryCodes come only with the first.
type Enrolled struct {
	Login         domain.Login
	RecoveryCodes []string
}

// changeFactors checks the session against the very state that it decides on.
func (s *Service) changeFactors(ctx context.Context, login domain.Login, decide func(domain.User) ([]domain.Event, error)) (domain.User, error) {
	return s.run.ChangeOwnAccount(ctx, login, func(u domain.User, _ time.Time) ([]domain.Event, error) {
		if err := u.Factors.MayChange(login.Actor(), login.Session); err != nil {
			return nil, err
		}
		return decide(u)
	})
}

func (s *Service) addFactor(ctx context.Context, c signin.FactorSession, kind domain.Factor, add func(domain.Factors, domain.Enrolment) ([]domain.Event, error)) (Enrolled, error) {
	codes, hashes := keys.NewRecoveryCodes()
	ciphertext, err := s.credentials.Encrypt(ctx, c.User().ID, hashes)
	if err != nil {
		return Enrolled{}, err
	}
	user, err := s.changeFactors(ctx, c.Login(), func(u domain.User) ([]domain.Event, error) {
		return add(u.Factors, domain.Enrolment{Recovery: ciphertext, Session: c.Login().Session.SessionID})
	})
	if err != nil {
		return Enrolled{}, err
	}
	if user.Factors.Recovery != ciphertext {
		codes = nil
	}
	login, err := s.signIn.Finish(ctx, c, user, kind)
	return Enrolled{Login: login, RecoveryCodes: codes}, err
}

// RemoveTOTP removes the user's authenticator app.
func (s *Service) RemoveTOTP(ctx context.Context, login domain.Login) error {
	_, err := s.changeFactors(ctx, login, func(u domain.User) ([]domain.Event, error) {
		return u.RemoveTOTP(s.required.Covers(login.Role))
	})
	return err
}

// RemovePasskey removes one of the user's passkeys.
func (s *Service) RemovePasskey(ctx context.Context, login domain.Login, id uuid.UUID) error {
	_, err := s.changeFactors(ctx, login, func(u domain.User) ([]domain.Event, error) {
		return u.RemovePasskey(id, s.required.Covers(login.Role))
	})
	return err
}

// RenamePasskey names one of the user's passkeys.
func (s *Service) RenamePasskey(ctx context.Context, login domain.Login, id uuid.UUID, name string) error {
	_, err := s.run.ChangeOwnAccount(ctx, login, func(u domain.User, _ time.Time) ([]domain.Event, error) { return u.Factors.RenamePasskey(id, name) })
	return err
}

// RenewRecoveryCodes returns new codes, in place of the old.
func (s *Service) RenewRecoveryCodes(ctx context.Context, login domain.Login) ([]string, error) {
	codes, hashes := keys.NewRecoveryCodes()
	ciphertext, err := s.credentials.Encrypt(ctx, login.User.ID, hashes)
	if err == nil {
		_, err = s.changeFactors(ctx, login, func(u domain.User) ([]domain.Event, error) { return u.Factors.RenewRecoveryCodes(ciphertext) })
	}
	return codes, err
}
