package dispatcher

import (
	"context"
	"time"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/budget"
)

// choosePayer has whoever caused a delivery pay for the record of its next attempt.
func (w *laneWorker) choosePayer(ctx context.Context, app domain.App, delivery domain.Delivery) error {
	if w.config.Budgets == nil {
		return nil
	}
	budgets, err := w.config.Payers.Of(ctx, app)
	if err == nil {
		w.meter = w.config.Budgets.NewMeter("")
		budget.PayWith(budget.With(ctx, w.meter), budgets.ForDelivery(delivery))
	}
	return err
}

// withinBudget puts a retry off while its payer's budget is used up. An attempt that has happened
// must be recorded, so this is what keeps an endpoint that always fails from feeding the log.
func (w *laneWorker) withinBudget(ctx context.Context, events []domain.Event) []domain.Event {
	if attempted, ok := events[0].(domain.DeliveryAttempted); ok && !attempted.RetryAt.IsZero() {
		attempted.RetryAt = attempted.RetryAt.Add(budget.ClosedFor(budget.With(ctx, w.meter)).Truncate(time.Millisecond))
		events[0] = attempted
	}
	return events
}
