package webhooks

import (
	"context"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/commands"
	"github.com/grantlog/grantlog/domain"
)

// Redeliver sends one webhook again, with the same id and body.
func (s *Service) Redeliver(ctx context.Context, by domain.Actor, app domain.App, id uuid.UUID) (domain.Delivery, error) {
	if err := app.MaySendWebhooks(by); err != nil {
		return domain.Delivery{}, err
	}
	row, err := s.deliveries.FindDelivery(ctx, id)
	if err == nil {
		_, err = commands.ExecuteWithoutWait(ctx, s.run, deliveryTarget(by, id).From(row), func(d domain.Delivery, now time.Time) ([]domain.Event, error) {
			return app.RequestRedelivery(by, d, now)
		})
	}
	if err != nil {
		return domain.Delivery{}, err
	}
	return s.queued(ctx, id)
}

// RedeliverFailed resumes the endpoint and queues all its failed webhooks again,
// in their order. It returns how many had failed.
func (s *Service) RedeliverFailed(ctx context.Context, by domain.Actor, app domain.App) (int, error) {
	if err := app.MaySendWebhooks(by); err != nil {
		return 0, err
	}
	failed, err := s.deliveries.CountFailed(ctx, app.ID)
	if err != nil {
		return 0, err
	}
	target := commands.Target[domain.Endpoint]{Stream: domain.RequeueStream(commands.NewStreamID()), Actor: by}
	_, err = commands.ExecuteWithoutWait(ctx, s.run, target.Unwritten(), func(_ domain.Endpoint, now time.Time) ([]domain.Event, error) {
		return app.RequeueFailedWebhooks(by, now)
	})
	if err != nil {
		return 0, err
	}
	return failed, s.deliveries.CatchUp(ctx)
}
