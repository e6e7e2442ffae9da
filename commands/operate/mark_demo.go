package operate

import (
	"context"
	"time"

	"github.com/grantlog/grantlog/commands"
	"github.com/grantlog/grantlog/domain"
)

// MarkDemo records that the log holds demo accounts, so that it is never
// served to the public by mistake.
func (s *Service) MarkDemo(ctx context.Context) error {
	_, err := commands.Execute(ctx, s.run, serverTarget,
		func(server domain.Server, _ time.Time) ([]domain.Event, error) { return server.MarkDemo(), nil })
	return err
}
