package commands

import (
	"context"

	"github.com/grantlog/grantlog/domain"
)

// MarkDemo records that the log holds demo accounts, so that it is never
// served to the public by mistake.
func (s *Service) MarkDemo(ctx context.Context) error {
	_, err := execute(ctx, s, change[domain.Server]{stream: domain.ServerStream, actor: domain.Operator,
		decide: timeless(func(server domain.Server) ([]domain.Event, error) { return server.MarkDemo(), nil })})
	return err
}
