package demo

import (
	"io"
	"net/http"
	"slices"
	"sync"
	"time"

	"github.com/grantlog/grantlog/webhook"
)

const keptHooks = 100

// hook is a webhook whose signature was checked.
type hook struct {
	webhook.Event
	Header http.Header
	Body   string
}

type hooks struct {
	mu     sync.Mutex
	newest []hook
}

func (a *app) receive(w http.ResponseWriter, r *http.Request) {
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, 64<<10))
	var event webhook.Event
	if err == nil {
		event, err = webhook.Verify(a.App.ClientSecret, r.Header, body, time.Now())
	}
	if err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	a.hooks.mu.Lock()
	defer a.hooks.mu.Unlock()
	kept := a.hooks.newest[:min(len(a.hooks.newest), keptHooks-1)]
	a.hooks.newest = slices.Insert(kept, 0, hook{Event: event, Header: r.Header, Body: indent(body)})
}

// about returns a user's newest webhooks.
func (h *hooks) about(subject string) (found []hook) {
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, hook := range h.newest {
		if subject != "" && hook.Data.UserID == subject && len(found) < 5 {
			found = append(found, hook)
		}
	}
	return found
}
