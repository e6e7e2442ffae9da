package domain

import "time"

// DeliveryRetention is how long a delivery can be seen and sent again.
const DeliveryRetention = 30 * 24 * time.Hour

// The refusals about deliveries.
var (
	ErrDeliveryUnknown = Refuse(NotFound, "there is no such delivery, or it is more than 30 days old")
	ErrNoWebhookURL    = Refuse(Conflict, "this app has no webhook_url: set one first")
)

// MaySendWebhooks refuses everyone but the app's owner and admins, and an app
// with nowhere to send to.
func (a App) MaySendWebhooks(by Actor) error {
	if err := a.ManageableBy(by); err != nil {
		return err
	}
	if a.WebhookURL == "" {
		return ErrNoWebhookURL
	}
	return nil
}

// RequestTestWebhook asks for an oauth.test.
func (a App) RequestTestWebhook(by Actor) ([]Event, error) {
	if err := a.MaySendWebhooks(by); err != nil {
		return nil, err
	}
	return one(TestWebhookRequested{AppID: a.ID}), nil
}

// RequestRedelivery asks for one of the app's webhooks again, whatever became of it.
func (a App) RequestRedelivery(by Actor, d Delivery, now time.Time) ([]Event, error) {
	if err := a.MaySendWebhooks(by); err != nil {
		return nil, err
	}
	if d.EndpointID() != a.ID || now.Sub(d.CreatedAt) > DeliveryRetention {
		return nil, ErrDeliveryUnknown
	}
	return one(RedeliveryRequested{Topic: d.Topic}), nil
}

// RequeueFailedWebhooks asks for all the app's failed webhooks again.
func (a App) RequeueFailedWebhooks(by Actor, now time.Time) ([]Event, error) {
	if err := a.MaySendWebhooks(by); err != nil {
		return nil, err
	}
	return one(FailedWebhooksRequeued{AppID: a.ID, Since: now.Add(-DeliveryRetention)}), nil
}
