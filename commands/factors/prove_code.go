package factors

import (
	"context"
	"errors"
	"time"

	"github.com/grantlog/grantlog/commands/signin"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/keys"
)

// SignInWithCode is a password sign-in for a caller who sends both factors at once. code may be empty.
func (s *Service) SignInWithCode(ctx context.Context, email, password, code string) (domain.Login, error) {
	login, err := s.signIn.WithPassword(ctx, email, password)
	if required, ok := errors.AsType[*signin.FactorRequired](err); ok && code != "" && required.User().Factors.Any() {
		return s.ProveCode(ctx, required.FactorSession, code)
	}
	return login, err
}

// ProveCode spends a code from an authenticator app, or a recovery code.
func (s *Service) ProveCode(ctx context.Context, c signin.FactorSession, typed string) (domain.Login, error) {
	match, err := s.matchCode(ctx, c.User(), typed)
	if err != nil {
		return domain.Login{}, err
	}
	succeed, err := s.limiter.CodeAttempt(ctx, c.User().ID)
	if err != nil {
		return domain.Login{}, err
	}
	user, err := s.run.ChangeOwnAccount(ctx, c.Login(), func(u domain.User, _ time.Time) ([]domain.Event, error) { return u.Factors.SpendCode(match) })
	if errors.Is(err, domain.ErrCodeWrong) {
		return domain.Login{}, s.factorFailed(ctx, user, match.Factor, err)
	}
	if err == nil {
		err = succeed()
	}
	if err != nil {
		return domain.Login{}, err
	}
	return s.signIn.Finish(ctx, c, user, match.Factor)
}

func (s *Service) matchCode(ctx context.Context, user domain.User, typed string) (domain.CodeMatch, error) {
	code, kind := keys.TidyCode(typed)
	if code == "" {
		return domain.CodeMatch{}, domain.FieldErrors{"code": "is required"}
	}
	match := domain.CodeMatch{Factor: kind, Secret: user.Factors.TOTP}
	if kind == domain.FactorRecovery {
		match.Secret = user.Factors.Recovery
	}
	secret, err := s.credentials.Decrypt(ctx, user.ID, match.Secret)
	switch {
	case secret == "":
	case kind == domain.FactorRecovery:
		match.Number = keys.RecoveryCodeNumber(secret, code)
	default:
		match.Number = keys.TOTPStep(secret, code, s.run.Now())
	}
	return match, err
}

// factorFailed records a refusal and returns it.
func (s *Service) factorFailed(ctx context.Context, user domain.User, factor domain.Factor, refusal error) error {
	if err := s.failures.Record(context.WithoutCancel(ctx), user.ID, domain.SecondFactorFailed{UserID: user.ID, Factor: factor}); err != nil {
		return err
	}
	return refusal
}
