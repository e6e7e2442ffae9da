package domain_test

import (
	"testing"
	"time"

	"github.com/grantlog/grantlog/domain"
)

func TestDeliveryBacklogChanges(t *testing.T) {
	now, outage := deliveryStart.Add(time.Hour), deliveryStart.Add(time.Minute)
	healthy := deliveryGivenAnEndpoint().Endpoint
	failing, paused, moved, removed := healthy, healthy, healthy, healthy
	failing.FailingSince, paused.Paused, moved.URLHash, removed.URLHash = outage, true, "another", ""

	type delivery = domain.Delivery
	waiting := delivery{Status: domain.DeliveryPending, CreatedAt: deliveryStart, DueAt: now.Add(time.Hour), Failures: 3, FirstFailedAt: outage, LastFailedAt: outage}
	urgent, failed, failedEarlier, due := waiting, waiting, waiting, waiting
	urgent.Urgent, failed.Status, failedEarlier.FirstFailedAt, due.DueAt = true, domain.DeliveryFailed, deliveryStart, now
	restarted := delivery{Status: domain.DeliveryPending, CreatedAt: deliveryStart, DueAt: now, Restarts: 1}

	for name, c := range map[string]struct {
		event         domain.Event
		before, after domain.Endpoint
		given, want   delivery
	}{
		"removing the URL fails even an urgent one":  {domain.AppChanged{}, healthy, removed, urgent, failed},
		"a new URL restarts what is pending":         {domain.AppChanged{}, healthy, moved, waiting, restarted},
		"a new URL leaves what has failed":           {domain.AppChanged{}, healthy, moved, failed, failed},
		"another change of the app does nothing":     {domain.AppChanged{}, healthy, healthy, waiting, waiting},
		"a pause fails what is pending":              {domain.EndpointPaused{}, failing, paused, waiting, failed},
		"a pause spares an urgent one":               {domain.EndpointPaused{}, failing, paused, urgent, urgent},
		"a requeue restarts what has failed":         {domain.FailedWebhooksRequeued{Since: deliveryStart}, paused, healthy, failed, restarted},
		"a requeue leaves what is too old":           {domain.FailedWebhooksRequeued{Since: outage}, paused, healthy, failed, failed},
		"the end of an outage ends the back-off":     {domain.DeliveryAttempted{}, failing, healthy, waiting, due},
		"but not of one that failed before it began": {domain.DeliveryAttempted{}, failing, healthy, failedEarlier, failedEarlier},
	} {
		got := c.given
		if change, ok := (domain.Cause{Event: c.event, At: now}).BacklogChange(c.before, c.after); ok && change.Status == got.Status {
			if after, changed := change.Apply(got); changed {
				got = after
			}
		}
		deliveryThen(t, name, got, c.want)
	}
}

func TestDeliveryLaneDueAt(t *testing.T) {
	later := deliveryStart.Add(time.Hour)
	d := domain.Delivery{DueAt: later, Failures: 1, LastFailedAt: deliveryStart}
	deliveryThen(t, "alone", d.LaneDueAt(false), later)
	deliveryThen(t, "blocking another", d.LaneDueAt(true), deliveryStart.Add(time.Minute))
	deliveryThen(t, "untried", domain.Delivery{DueAt: later}.LaneDueAt(true), later)
	d.Urgent = true
	deliveryThen(t, "urgent", d.LaneDueAt(false), time.Time{})
}
