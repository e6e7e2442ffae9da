package commands

import (
	"context"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
)

// RevokeConsent disconnects an app from a user, which ends every token under
// the consent. The user may do it, and so may an admin.
func (s *Service) RevokeConsent(ctx context.Context, by domain.Actor, user, app uuid.UUID) error {
	reason := domain.UserRevoked
	if by.Kind != domain.ByUser || by.ID != user {
		if err := by.MayAdminister(); err != nil {
			return err
		}
		reason = domain.AdminRevoked
	}
	return s.revokeConsent(ctx, by, user, app, reason)
}

func (s *Service) revokeConsent(ctx context.Context, by domain.Actor, user, app uuid.UUID, reason domain.RevocationReason) error {
	_, err := s.changeConsent(ctx, by, user, app, func(c domain.Consent) ([]domain.Event, error) { return c.Revoke(reason) })
	return err
}
