package dispatcher

import (
	"context"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/commands"
	"github.com/grantlog/grantlog/dispatcher/queue"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
)

// SendTest queues an oauth.test, which goes out even if the endpoint is failing or paused.
func (d *Dispatcher) SendTest(ctx context.Context, by domain.Actor, app domain.App) (Delivery, error) {
	events, err := app.RequestTestWebhook(by)
	if err != nil {
		return Delivery{}, err
	}
	id := uuid.Must(uuid.NewV7())
	view, err := d.request(ctx, by, domain.DeliveryStream(id), eventlog.NoStream, events)
	if err != nil {
		return Delivery{}, err
	}
	return show(ctx, view, id)
}

// Redeliver sends one webhook again, with the same id and body.
func (d *Dispatcher) Redeliver(ctx context.Context, by domain.Actor, app domain.App, delivery uuid.UUID) (Delivery, error) {
	if err := app.MaySendWebhooks(by); err != nil {
		return Delivery{}, err
	}
	var view queue.View
	err := commands.RetryConflicts(ctx, func() (err error) {
		view, err = d.requestRedelivery(ctx, by, app, delivery)
		return err
	})
	if err != nil {
		return Delivery{}, err
	}
	return show(ctx, view, delivery)
}

func (d *Dispatcher) requestRedelivery(ctx context.Context, by domain.Actor, app domain.App, id uuid.UUID) (queue.View, error) {
	view, err := d.currentView(ctx)
	if err != nil {
		return view, err
	}
	item, err := view.Item(ctx, id)
	if err != nil {
		return view, err
	}
	events, err := app.RequestRedelivery(by, item.Delivery, d.now())
	if err != nil {
		return view, err
	}
	return d.request(ctx, by, domain.DeliveryStream(id), item.Revision, events)
}

// RedeliverFailed resumes the endpoint and queues all its failed webhooks again,
// in their order. It returns how many had failed.
func (d *Dispatcher) RedeliverFailed(ctx context.Context, by domain.Actor, app domain.App) (int, error) {
	events, err := app.RequeueFailedWebhooks(by, d.now())
	if err != nil {
		return 0, err
	}
	before, err := d.Endpoint(ctx, by, app)
	if err != nil {
		return 0, err
	}
	_, err = d.request(ctx, by, domain.RequeueStream(uuid.Must(uuid.NewV7())), eventlog.NoStream, events)
	return before.Failed, err
}

// request appends what a person asked for, and returns a view that shows it.
func (d *Dispatcher) request(ctx context.Context, by domain.Actor, stream domain.Stream, expected eventlog.Revision, events []domain.Event) (queue.View, error) {
	position, err := d.config.Journal.Append(ctx, journal.Write{Stream: stream, Expected: expected, Events: events, At: d.now(), Actor: by})
	if err != nil {
		return queue.View{}, err
	}
	return d.viewAt(ctx, position)
}

func show(ctx context.Context, view queue.View, id uuid.UUID) (Delivery, error) {
	item, err := view.Item(ctx, id)
	if err != nil {
		return Delivery{}, err
	}
	if item.Status == "" { // The URL was removed in a race with the request.
		return Delivery{}, domain.ErrNoWebhookURL
	}
	return present(item.Delivery, domain.Endpoint{}), nil
}
