package main

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"sync"
	"time"

	"github.com/grantlog/grantlog/internal/backoff"
	"github.com/grantlog/grantlog/webhook"
)

// receiver is a healthy endpoint.
type receiver struct {
	*httptest.Server
	mu          sync.Mutex
	first, last time.Time
	// arrived is keyed by the code, or else by the delivery's id.
	arrived map[string]time.Time
}

func newReceiver() *receiver {
	r := &receiver{arrived: map[string]time.Time{}}
	r.Server = httptest.NewServer(r)
	return r
}

func (r *receiver) ServeHTTP(w http.ResponseWriter, request *http.Request) {
	var event webhook.Event
	if json.NewDecoder(request.Body).Decode(&event) != nil {
		w.WriteHeader(http.StatusBadRequest)
		return
	}
	key := cmp.Or(event.Data.Code, request.Header.Get("Webhook-Id"))
	r.mu.Lock()
	defer r.mu.Unlock()
	if _, repeated := r.arrived[key]; !repeated {
		r.last = time.Now()
		r.first, r.arrived[key] = cmp.Or(r.first, r.last), r.last
	}
	w.WriteHeader(http.StatusNoContent)
}

// await gives up after a minute in which nothing arrives.
func (r *receiver) await(ctx context.Context, want int) error {
	for began := time.Now(); backoff.Sleep(ctx, 20*time.Millisecond); {
		r.mu.Lock()
		got, quiet := len(r.arrived), min(time.Since(began), time.Since(r.last))
		r.mu.Unlock()
		if got >= want {
			return nil
		}
		if quiet > time.Minute {
			return fmt.Errorf("only %d of %d webhooks arrived", got, want)
		}
	}
	return ctx.Err()
}
