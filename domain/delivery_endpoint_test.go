package domain_test

import (
	"testing"
	"time"

	"github.com/grantlog/grantlog/domain"
)

func TestProbesAreFarApartOnlyWhileAnEndpointIsOutOfReach(t *testing.T) {
	now := deliveryStart.Add(time.Hour)
	down := domain.Endpoint{Health: domain.Health{FailingSince: deliveryStart, Failures: 10}}
	retried := domain.Delivery{Status: domain.DeliveryPending, Failures: 1}
	for kind, gaps := range map[domain.DeliveryKind]map[int]time.Duration{
		domain.LogoutNotice: {301: time.Second, 400: time.Second, 500: time.Second, 0: 5 * time.Minute, 408: 5 * time.Minute, 429: 5 * time.Minute, 502: 5 * time.Minute, 503: 5 * time.Minute},
		domain.MailLink:     {450: time.Second, 0: 5 * time.Minute, 421: 5 * time.Minute, 454: 5 * time.Minute},
	} {
		for code, want := range gaps {
			failed := domain.DeliveryAttempted{Topic: domain.Topic{Kind: kind}, Attempt: domain.Attempt{StatusCode: code, Fault: domain.FaultRejected}}
			if code == 0 {
				failed.Fault = domain.FaultTimeout
			}
			if got := down.After(retried, failed, now).OpensAt().Sub(now); got != want {
				t.Errorf("after %d for %s the next probe is in %v, want %v", code, kind, got, want)
			}
		}
	}
}

func TestOnlyASuccessAtItsURLMakesAnEndpointHealthy(t *testing.T) {
	pending, moved := domain.Delivery{Status: domain.DeliveryPending}, domain.Delivery{Status: domain.DeliveryPending, Restarts: 1}
	var fresh domain.Endpoint
	working := fresh.After(pending, domain.DeliveryAttempted{}, deliveryStart)
	failing := working.After(pending, domain.DeliveryAttempted{Attempt: domain.Attempt{Fault: domain.FaultDNS}}, deliveryStart)
	for name, c := range map[string]struct {
		endpoint domain.Endpoint
		want     domain.EndpointStatus
	}{
		"a success at the previous URL": {fresh.After(moved, domain.DeliveryAttempted{}, deliveryStart), domain.EndpointIsUntested},
		"a requeue while it fails":      {failing.Evolve(domain.FailedWebhooksRequeued{}, deliveryStart), domain.EndpointIsUntested},
		"a requeue while it works":      {working.Evolve(domain.FailedWebhooksRequeued{}, deliveryStart), domain.EndpointIsHealthy},
	} {
		if got := c.endpoint.Status(deliveryStart); got != c.want {
			t.Errorf("after %s it is %s, want %s", name, got, c.want)
		}
	}
}
