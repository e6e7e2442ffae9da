package wire

import (
	"bufio"
	"context"
	"io"
	"log/slog"
	"maps"
	"net/http"
	"time"

	"github.com/grantlog/grantlog/internal/journal"
)

const (
	// streamBuffer is how much of an answer is held back, and so how late a failure still gets its own status.
	streamBuffer = 64 << 10
	// Once it has begun, a stream may take maxStreamTime in all, and its reader maxStreamStall for each part.
	maxStreamTime  = 10 * time.Minute
	maxStreamStall = time.Minute
)

// cutShort ends a stream that failed, for a reader behind a proxy that hides a broken
// connection. Its quote is never closed, so what came before is no longer valid JSON or CSV.
const cutShort = "\n\"INCOMPLETE: the server could not finish this answer. Ask again, or ask for less.\n"

// Stream answers 200 with a body of any length, which write produces. It returns an
// error only if nothing has been sent. After that, a failure breaks the connection.
//
// The request's deadline holds until the first part is sent, so write must use the context that it is given.
func Stream(w http.ResponseWriter, r *http.Request, logger *slog.Logger, header http.Header, write func(context.Context, io.Writer) error) error {
	limited, release := context.WithTimeout(context.WithoutCancel(r.Context()), maxStreamTime)
	defer release()
	ctx, cancel := context.WithCancelCause(limited)
	defer cancel(nil)
	body := &streamBody{w: w, header: header, leaveRequest: context.AfterFunc(r.Context(), func() { cancel(r.Context().Err()) })}
	defer body.leaveRequest()

	buffer := bufio.NewWriterSize(body, streamBuffer)
	err := write(ctx, struct{ io.Writer }{buffer}) // Or a writer with a buffer of its own would adopt this one, and flush it early.
	if err == nil {
		body.begin()
		err = buffer.Flush()
	}
	if err == nil || !body.begun {
		return err
	}
	if !body.readerLeft {
		logger.Warn("an answer was cut short", "request_id", journal.OriginOf(ctx).RequestID, "error", err)
		_, _ = io.WriteString(body, cutShort) // The broken connection says the same.
		_ = http.NewResponseController(w).Flush()
	}
	panic(http.ErrAbortHandler)
}

type streamBody struct {
	w                 http.ResponseWriter
	header            http.Header
	leaveRequest      func() bool
	begun, readerLeft bool
}

func (b *streamBody) begin() {
	if !b.begun {
		b.begun = true
		b.leaveRequest()
		maps.Copy(b.w.Header(), b.header)
		b.w.WriteHeader(http.StatusOK)
	}
}

func (b *streamBody) Write(part []byte) (int, error) {
	b.begin()
	_ = http.NewResponseController(b.w).SetWriteDeadline(time.Now().Add(maxStreamStall)) // Without it the server's own deadline holds.
	n, err := b.w.Write(part)
	b.readerLeft = err != nil
	return n, err
}
