package rig

import (
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync"

	"github.com/grantlog/grantlog/cli/dev/demo/inbox"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/webhook"
)

// Receiver is an app with a webhook endpoint. A bad signature fails the test.
type Receiver struct {
	App
	site *Site

	mu       sync.Mutex
	answer   func(webhook.Event) int
	received []webhook.Event
}

// Receiver registers the app. edit is as for App.
func (s *Site) Receiver(edit func(*domain.AppSettings)) *Receiver {
	s.T.Helper()
	r := &Receiver{site: s, answer: func(webhook.Event) int { return http.StatusNoContent }}
	server := httptest.NewServer(r)
	s.T.Cleanup(server.Close)
	r.mu.Lock()
	defer r.mu.Unlock()
	r.App = s.App(func(settings *domain.AppSettings) {
		if settings.WebhookURL = server.URL; edit != nil {
			edit(settings)
		}
	})
	return r
}

func (r *Receiver) ServeHTTP(w http.ResponseWriter, request *http.Request) {
	body, err := io.ReadAll(request.Body)
	if err != nil {
		return // The sender was killed.
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	event, err := webhook.Verify(r.Secret, request.Header, body, r.site.Clock.Now())
	if err != nil {
		r.site.T.Errorf("a webhook does not verify: %v", err)
	}
	status := r.answer(event)
	if status < http.StatusMultipleChoices {
		r.received = append(r.received, event)
	}
	w.WriteHeader(status)
}

// Answer chooses the status of each delivery from now on.
func (r *Receiver) Answer(status func(webhook.Event) int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.answer = status
}

// Received lists the deliveries that were accepted, oldest first.
func (r *Receiver) Received() []webhook.Event {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Clone(r.received)
}

// Await returns Received once it has at least n deliveries.
func (r *Receiver) Await(n int) []webhook.Event {
	r.site.T.Helper()
	Eventually(r.site.T, "the webhooks arrive", func() bool { return len(r.Received()) >= n })
	return r.Received()
}

// Mail waits for the nth letter to an address, counting from one.
func (s *Site) Mail(to string, n int) inbox.Letter {
	s.T.Helper()
	var letters []inbox.Letter
	Eventually(s.T, "mail to "+to+" arrives", func() bool {
		letters = slices.DeleteFunc(s.Inbox.Letters(), func(l inbox.Letter) bool { return l.To != to })
		return len(letters) >= n
	})
	s.Secret(letters[len(letters)-n].Link)
	return letters[len(letters)-n]
}
