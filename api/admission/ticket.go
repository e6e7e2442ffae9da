package admission

import (
	"context"
	"net/http"
	"sync/atomic"
)

// Ticket follows one request in and out of its slot. It is the request's http.ResponseWriter.
type Ticket struct {
	http.ResponseWriter
	gate   *Gate
	conn   *conn
	waiter waiter
	// headBytes is what the request holds before any body, and movedBytes all that it has read and written.
	headBytes, movedBytes int
	admitted              bool
	// holders are the handler, unless it waits, and any work that may outlast it. They share one slot.
	holders   atomic.Int32
	handedOff atomic.Bool
}

type ticketKey struct{}

// Ticket returns the writer and the request to serve with, from a caller at an address.
// cancel must end the request's context. Call Close when the handler returns.
func (g *Gate) Ticket(w http.ResponseWriter, r *http.Request, address string, cancel func()) (*Ticket, *http.Request) {
	t := &Ticket{ResponseWriter: w, gate: g, headBytes: baseBytes + len(r.RequestURI)}
	for name, values := range r.Header {
		for _, value := range values {
			t.headBytes += fieldBytes + len(name) + len(value)
		}
	}
	t.waiter = waiter{address: address, cutOff: func() {
		connection := http.NewResponseController(w)
		_, _ = connection.SetReadDeadline(longAgo), connection.SetWriteDeadline(longAgo) // They fail if it is closed already.
		cancel()
	}}
	if t.conn, _ = r.Context().Value(connKey{}).(*conn); t.conn != nil {
		t.conn.handlers.Add(1)
	}
	r = r.WithContext(context.WithValue(r.Context(), ticketKey{}, t))
	if r.Body != http.NoBody {
		r.Body = &body{ReadCloser: r.Body, ticket: t, ctx: r.Context()}
	}
	return t, r
}

// Admit takes a slot, and reports false if none is free.
func (t *Ticket) Admit() bool {
	if t.admitted = t.hold(); !t.admitted {
		t.release()
	}
	return t.admitted
}

// Close gives up whatever the handler still has.
func (t *Ticket) Close() {
	if t.handedOff.Load() {
		t.gate.room.leave(&t.waiter)
	} else if t.admitted {
		t.release()
	}
	if t.conn != nil {
		t.conn.handlers.Add(-1)
	}
}

// Hold keeps the slot of the request in ctx until release, for work that may outlast its handler.
func Hold(ctx context.Context) (release func()) {
	t, found := ctx.Value(ticketKey{}).(*Ticket)
	if !found {
		return func() {}
	}
	t.hold()
	return t.release
}

// HandOff has the request in ctx wait from now until it ends, since another service does the rest of its work.
func HandOff(ctx context.Context) {
	if t, found := ctx.Value(ticketKey{}).(*Ticket); found && !t.handedOff.Swap(true) {
		t.stepAside(proxyBytes)
	}
}

// hold takes a slot even if none is free, and reports whether one was.
func (t *Ticket) hold() bool { return t.holders.Add(1) > 1 || t.gate.working.Add(1) <= t.gate.slots }

func (t *Ticket) release() {
	if t.holders.Add(-1) == 0 {
		t.gate.working.Add(-1)
	}
}

// stepAside trades the slot for a place in the room.
func (t *Ticket) stepAside(pendingBytes int) {
	if t.admitted {
		t.release()
	}
	t.gate.room.enter(&t.waiter, t.headBytes+min(t.movedBytes, maxKeptBytes)+pendingBytes)
}

// resume undoes stepAside, and reports whether a slot was free.
func (t *Ticket) resume(movedBytes int) bool {
	t.gate.room.leave(&t.waiter)
	t.movedBytes += movedBytes
	return !t.admitted || t.hold()
}
