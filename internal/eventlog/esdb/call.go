package esdb

import (
	"context"
	"errors"
	"fmt"
	"time"

	client "github.com/EventStore/EventStore-Client-Go/v4/esdb"

	"github.com/grantlog/grantlog/internal/eventlog"
)

const (
	// silenceLimit is how long a call waits without a word from the server.
	silenceLimit = 5 * time.Second
	// maxAttempts covers a lost answer whose repeat meets the write still in flight.
	maxAttempts = 3
)

var (
	errClosed = fmt.Errorf("%w: it was closed", eventlog.ErrUnavailable)
	errSilent = fmt.Errorf("%w: EventStoreDB did not answer in time", eventlog.ErrUnavailable)
)

// An attempt is one try at a call, on one connection.
type attempt struct {
	ctx     context.Context
	client  *client.Client
	silence *time.Timer
}

// heard restarts the wait for the server, so a long read is not taken for a stall.
func (a attempt) heard() { a.silence.Reset(silenceLimit) }

// call runs work against the leader and reports failure in the contract's terms.
// work must be safe to repeat, and share no memory with the caller: it runs in a
// goroutine of its own, which is left behind if the client ignores its context.
func call[T any](ctx context.Context, l *Log, work func(attempt) (T, error)) (result T, err error) {
	if err := l.interruption(ctx); err != nil {
		return result, err
	}
	silence := time.NewTimer(silenceLimit)
	defer silence.Stop()

	for range maxAttempts {
		conn := l.dialer.connection(l.lifetime)
		if _, err := await(ctx, l, silence, conn.dialed); err != nil {
			return result, err
		}
		if conn.err != nil {
			_, err = diagnose(conn.err)
			return result, err
		}

		var answered answer[T]
		if answered, err = try(ctx, l, conn, silence, work); err != nil {
			if errors.Is(err, errSilent) {
				conn.retire()
			}
			return result, err
		}
		var next remedy
		switch next, err = diagnose(answered.err); next {
		case none:
			return answered.value, err
		case reconnect:
			conn.retire()
		case repeat:
		}
	}
	return result, err
}

type answer[T any] struct {
	value T
	err   error
}

// try fails only if there is no answer to wait for any longer.
func try[T any](ctx context.Context, l *Log, conn *connection, silence *time.Timer, work func(attempt) (T, error)) (answer[T], error) {
	// The caller's deadline is kept from the server, whose report of it would
	// look like trouble with the connection.
	attemptCtx, cancel := context.WithCancel(conn.lifetime)
	defer cancel()
	answers := make(chan answer[T], 2)
	// Work that ignores its context must not keep the call from the next connection.
	defer context.AfterFunc(conn.lifetime, func() { answers <- answer[T]{err: errRetired} })()
	go func() {
		var a answer[T]
		a.err = conn.use(func(c *client.Client) (err error) {
			a.value, err = work(attempt{ctx: attemptCtx, client: c, silence: silence})
			return err
		})
		answers <- a
	}()
	return await(ctx, l, silence, answers)
}

func await[T any](ctx context.Context, l *Log, silence *time.Timer, results <-chan T) (result T, err error) {
	select {
	case result = <-results:
		return result, nil
	case <-silence.C:
		return result, errSilent
	case <-ctx.Done():
	case <-l.lifetime.Done():
	}
	return result, l.interruption(ctx)
}

// interruption says why a call cannot go on, if it cannot.
func (l *Log) interruption(ctx context.Context) error {
	if l.lifetime.Err() != nil {
		return errClosed
	}
	return ctx.Err()
}
