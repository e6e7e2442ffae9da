package admission

import (
	"context"
	"io"
	"net/http"
)

// body has its request wait during each read.
type body struct {
	io.ReadCloser
	ticket *Ticket
	ctx    context.Context
	failed error
}

// Read fails with ErrNoSlot if the request lost its place meanwhile. Handlers read before they act, so it can still be refused.
func (b *body) Read(p []byte) (int, error) {
	if b.ticket.handedOff.Load() {
		return b.ReadCloser.Read(p)
	}
	if b.failed != nil {
		return 0, b.failed
	}
	b.ticket.stepAside(0)
	n, err := b.ReadCloser.Read(p)
	if b.failed = b.ctx.Err(); !b.ticket.resume(n) {
		b.failed = ErrNoSlot
	}
	if b.failed != nil {
		return 0, b.failed
	}
	return n, err
}

// Write has the request wait until the client has made room. An answer that has begun goes on, even if no slot is free by then.
func (t *Ticket) Write(p []byte) (int, error) {
	if !t.handedOff.Load() {
		t.stepAside(len(p))
		defer t.resume(len(p))
	}
	return t.ResponseWriter.Write(p)
}

// FlushError serves http.ResponseController, and waits as Write does.
func (t *Ticket) FlushError() error {
	if !t.handedOff.Load() {
		t.stepAside(0)
		defer t.resume(0)
	}
	return http.NewResponseController(t.ResponseWriter).Flush()
}

// Unwrap serves http.ResponseController.
func (t *Ticket) Unwrap() http.ResponseWriter { return t.ResponseWriter }
