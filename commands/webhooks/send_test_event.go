package webhooks

import (
	"context"
	"time"

	"github.com/grantlog/grantlog/commands"
	"github.com/grantlog/grantlog/domain"
)

// SendTest queues an oauth.test, which goes out even if the endpoint is failing or paused.
func (s *Service) SendTest(ctx context.Context, by domain.Actor, app domain.App) (domain.Delivery, error) {
	id := commands.NewStreamID()
	_, err := commands.ExecuteWithoutWait(ctx, s.run, deliveryTarget(by, id).Unwritten(), func(domain.Delivery, time.Time) ([]domain.Event, error) {
		return app.RequestTestWebhook(by)
	})
	if err != nil {
		return domain.Delivery{}, err
	}
	return s.queued(ctx, id)
}
