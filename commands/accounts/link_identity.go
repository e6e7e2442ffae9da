package accounts

import (
	"context"
	"time"

	"github.com/grantlog/grantlog/domain"
)

// LinkIdentity ties an account at another provider to the signed-in user.
func (s *Service) LinkIdentity(ctx context.Context, login domain.Login, identity domain.Identity) error {
	if err := login.MayLink(); err != nil {
		return err
	}
	return s.unique.ChangeOwnAccount(ctx, login, identity.Unique(), func(u domain.User, _ time.Time) ([]domain.Event, error) { return u.LinkIdentity(identity) })
}

// UnlinkIdentity undoes LinkIdentity.
func (s *Service) UnlinkIdentity(ctx context.Context, login domain.Login, provider string) error {
	if err := login.Actor().Recent(); err != nil {
		return err
	}
	_, err := s.run.ChangeOwnAccount(ctx, login, func(u domain.User, _ time.Time) ([]domain.Event, error) { return u.UnlinkIdentity(provider) })
	return err
}
