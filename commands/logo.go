package commands

import (
	"context"
	"regexp"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/journal"
)

var logoHashShape = regexp.MustCompile(`^[0-9a-f]{64}$`)

// storeLogo comes before the event that names the logo; one left over by a crash is harmless.
func (s *Service) storeLogo(ctx context.Context, by domain.Actor, upload domain.Logo) error {
	if upload.MediaType == "" {
		return nil
	}
	_, err := execute(ctx, s, change[domain.Logo]{stream: domain.LogoStream(upload.Hash()), actor: by,
		decide: timeless(func(l domain.Logo) ([]domain.Event, error) { return l.Store(upload), nil })})
	return err
}

// Logo returns an uploaded logo.
func (s *Service) Logo(ctx context.Context, hash string) (domain.Logo, error) {
	if logoHashShape.MatchString(hash) {
		if logo, err := journal.Load[domain.Logo](ctx, s.journal, domain.LogoStream(hash)); err != nil || logo.Length > 0 {
			return logo.State, err
		}
	}
	return domain.Logo{}, domain.Refuse(domain.NotFound, "there is no such logo")
}
