package accounts

import (
	"context"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
)

// ErrSignUpClosed refuses a sign-up where the operator allows none.
var ErrSignUpClosed = domain.Refuse(domain.Forbidden, "sign-up is closed on this server")

// SignUp mails a link to the address. Its answer is the same whether or not
// the address has an account.
func (s *Service) SignUp(ctx context.Context, account domain.NewAccount, origin LinkOrigin) error {
	if !s.policy.SignUpOpen {
		return ErrSignUpClosed
	}
	account, err := account.Checked()
	if err != nil {
		return err
	}
	defer padDuration(ctx)()
	if allowed, err := s.mayMail(ctx, account.Email); err != nil || !allowed {
		return err
	}
	user, err := s.openAccount(ctx, opening{by: domain.Anonymous, account: account, joinHolder: true,
		decide: func(user domain.User, id uuid.UUID, password domain.Ciphertext, now time.Time) []domain.Event {
			return user.SignUp(id, account, password, now)
		}})
	if err != nil {
		return err
	}
	return s.keepLinkOrigin(ctx, user, origin)
}
