package idempotency

import (
	"cmp"
	"net/http"

	"github.com/google/uuid"
)

// Answer is an http.ResponseWriter whose response can be kept, and sent any number of times.
type Answer struct {
	Status  int         `json:"status"`
	Headers http.Header `json:"headers"`
	Body    []byte      `json:"body,omitzero"`
	// Session is the one that a browser is signed in with once it has this answer, if any.
	Session uuid.UUID `json:"session,omitzero"`
	// SentIn is the session that the browser's request named, if any.
	SentIn uuid.UUID `json:"sent_in,omitzero"`
	// NewCodeAt is set if this answer carries a code to an app. It is the route that issues another.
	NewCodeAt string `json:"new_code_at,omitzero"`

	// Declined marks a refusal whose status is no error's, such as a redirect to the sign-in page.
	Declined bool `json:"-"`
	// Replayed says that this was the answer to an earlier request.
	Replayed bool `json:"-"`
}

// Header implements http.ResponseWriter.
func (a *Answer) Header() http.Header { return a.Headers }

// WriteHeader implements http.ResponseWriter.
func (a *Answer) WriteHeader(status int) { a.Status = cmp.Or(a.Status, status) }

// Write implements http.ResponseWriter.
func (a *Answer) Write(body []byte) (int, error) {
	a.WriteHeader(http.StatusOK)
	a.Body = append(a.Body, body...)
	return len(body), nil
}

// Send answers a caller.
func (a *Answer) Send(w http.ResponseWriter) {
	for name, values := range a.Headers {
		w.Header()[name] = values
	}
	if a.Replayed {
		w.Header().Set("Idempotent-Replayed", "true")
	}
	w.WriteHeader(a.Status)
	_, _ = w.Write(a.Body) // The caller has hung up.
}

func (a *Answer) refuses() bool { return a.Declined || a.Status >= http.StatusBadRequest }

func (a *Answer) size() int {
	size := len(a.Body)
	for _, values := range a.Headers {
		for _, value := range values {
			size += len(value)
		}
	}
	return size
}
