package apps

import (
	"context"
	"time"

	"github.com/grantlog/grantlog/commands"
	"github.com/grantlog/grantlog/domain"
)

// storeLogo comes before the event that names the logo; one left over by a crash is harmless.
func (s *Service) storeLogo(ctx context.Context, by domain.Actor, upload domain.Logo) error {
	if upload.MediaType == "" {
		return nil
	}
	_, err := commands.Execute(ctx, s.run, commands.Target[domain.Logo]{Stream: domain.LogoStream(upload.Hash()), Actor: by},
		func(l domain.Logo, _ time.Time) ([]domain.Event, error) { return l.Store(upload), nil })
	return err
}
