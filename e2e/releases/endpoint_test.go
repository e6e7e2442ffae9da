//go:build releases

package releases_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/grantlog/grantlog/e2e/rig"
	"github.com/grantlog/grantlog/webhook"
)

// endpoint is an app that takes webhooks, and keeps them as they came.
type endpoint struct {
	rig.App
	t testing.TB

	mu       sync.Mutex
	down     bool
	refused  int
	accepted []delivery
}

type delivery struct {
	webhook.Event
	header http.Header
	body   string
}

func newEndpoint(a administrator, name string) *endpoint {
	e := &endpoint{t: a.T}
	server := httptest.NewServer(e)
	a.T.Cleanup(server.Close)
	e.mu.Lock()
	defer e.mu.Unlock()
	e.App = a.newApp(rig.Object{"client_name": name, "webhook_url": server.URL, "skip_webhook_wait": true})
	return e
}

func (e *endpoint) ServeHTTP(w http.ResponseWriter, request *http.Request) {
	body, err := io.ReadAll(request.Body)
	if err != nil {
		return // The sender has stopped.
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	event, err := webhook.Verify(e.Secret, request.Header, body, time.Now())
	switch {
	case err != nil:
		e.t.Errorf("a webhook does not verify: %v", err)
	case e.down:
		e.refused++
		w.WriteHeader(http.StatusServiceUnavailable)
	default:
		e.accepted = append(e.accepted, delivery{Event: event, header: request.Header, body: string(body)})
	}
}

func (e *endpoint) setDown(down bool) {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.down = down
}

func (e *endpoint) hasRefused() bool {
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.refused > 0
}

func (e *endpoint) received() []delivery {
	e.mu.Lock()
	defer e.mu.Unlock()
	return slices.Clone(e.accepted)
}

// arrivals counts how often each webhook-id was accepted.
func (e *endpoint) arrivals() map[string]int {
	counts := map[string]int{}
	for _, d := range e.received() {
		counts[d.ID]++
	}
	return counts
}

// awaitDelivered waits until the server has recorded so many of the app's webhooks as delivered, and has no others.
func (e *endpoint) awaitDelivered(a administrator, count int) {
	a.T.Helper()
	rig.Eventually(a.T, "every webhook is delivered", func() bool { return len(e.arrivals()) >= count })
	var statuses []string
	rig.Eventually(a.T, "every delivery is recorded", func() bool {
		statuses = a.deliveryStatuses(e.App)
		return len(statuses) >= count && !slices.ContainsFunc(statuses, func(status string) bool { return status != "delivered" })
	})
	rig.Equal(a.T, "the number of deliveries, as recorded and as received", [2]int{len(statuses), len(e.arrivals())}, [2]int{count, count})
}
