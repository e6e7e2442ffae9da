// Package webhooks has the commands by which people ask for webhooks to be sent.
// Package dispatcher does the sending.
package webhooks

import (
	"context"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/commands"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/journal"
)

// Deliveries is the deliveries read model. Each method first waits until that
// holds every event that has been acknowledged.
type Deliveries interface {
	// FindDelivery returns a delivery's row, or the zero snapshot.
	FindDelivery(ctx context.Context, id uuid.UUID) (journal.Snapshot[domain.Delivery], error)
	// CountFailed counts an app's failed webhooks that can be sent again.
	CountFailed(ctx context.Context, app uuid.UUID) (int, error)
	// CatchUp does nothing but that wait.
	CatchUp(ctx context.Context) error
}

// Service sends test webhooks, and sends webhooks again. Its commands wait for
// the deliveries read model, and not for core, which they do not change.
type Service struct {
	run        *commands.Runner
	deliveries Deliveries
}

// New returns a Service.
func New(run *commands.Runner, deliveries Deliveries) *Service {
	return &Service{run: run, deliveries: deliveries}
}

func deliveryTarget(by domain.Actor, id uuid.UUID) commands.Target[domain.Delivery] {
	return commands.Target[domain.Delivery]{Stream: domain.DeliveryStream(id), Actor: by}
}

// queued returns a delivery that was just asked for.
func (s *Service) queued(ctx context.Context, id uuid.UUID) (domain.Delivery, error) {
	row, err := s.deliveries.FindDelivery(ctx, id)
	if err == nil && row.State.Status == "" { // The URL was removed in a race with the request.
		err = domain.ErrNoWebhookURL
	}
	return row.State, err
}
