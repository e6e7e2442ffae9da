// Package idempotency carries a request out once, however often and to whichever
// node it is sent. It serves the pages' forms and the management API's Idempotency-Key.
//
// The first request with a key takes a scratch row, and runs apart from its
// connection, which a double click closes. Its answer is kept in that row,
// encrypted. A repeat waits for the answer, and gets it too.
package idempotency

import (
	"context"
	"errors"
	"log/slog"
	"sync"
	"time"

	"github.com/grantlog/grantlog/internal/backoff"
	"github.com/grantlog/grantlog/internal/keys"
	"github.com/grantlog/grantlog/internal/scratch"
	"github.com/grantlog/grantlog/internal/throttle"
)

// Why a repeat gets no answer.
var (
	// ErrOtherInput means the key was first sent with other input.
	ErrOtherInput = errors.New("this key was used for another request")
	// ErrRunning means the first request has not ended, so a later repeat may get its answer.
	ErrRunning = errors.New("the first request with this key is still being carried out")
	// ErrInterrupted means the first request may have changed something, and left no answer.
	ErrInterrupted = errors.New("the first request with this key was interrupted, and may or may not have taken effect")
	// ErrUnknown is Await's error for a request that was never sent, changed nothing, or whose answer is forgotten.
	ErrUnknown = errors.New("no request with this key is known")
)

// polling is how a repeat waits for the first request.
var polling = backoff.Policy{Initial: 10 * time.Millisecond, Max: 250 * time.Millisecond, MaxElapsed: 5 * time.Second}

// Request says which requests are the same.
type Request struct {
	// Key must name the caller and the route, besides the key that was sent. It is never stored.
	Key string
	// Input is a digest of what was asked.
	Input string
	// Lifetime is how long the answer is kept.
	Lifetime time.Duration
	// Anonymous callers can have only a few small answers kept.
	Anonymous bool
	// Editable lets other input take the key over, as a new request.
	Editable bool
}

// Store runs requests and keeps their answers.
type Store struct {
	scratch *scratch.Store
	ring    *keys.Ring
	limiter *throttle.Limiter
	now     func() time.Time
	logger  *slog.Logger

	runs    sync.WaitGroup
	stopped context.Context
	stop    context.CancelFunc
}

// New returns a Store.
func New(notes *scratch.Store, ring *keys.Ring, now func() time.Time, logger *slog.Logger) *Store {
	s := &Store{scratch: notes, ring: ring, limiter: throttle.New(notes, ring, now), now: now, logger: logger}
	s.stopped, s.stop = context.WithCancel(context.Background())
	return s
}

// Do returns the answer to the first request with this key, which serve gives if this
// is the first. A request that failed and stored nothing does not count. Nor does one whose
// answer carries a code: an app that got it twice would exchange it twice, and so lose its tokens.
// If the request has stored something and is slow to end, Do returns commands.ErrNotVisible and
// lets it run on.
func (s *Store) Do(ctx context.Context, request Request, serve func(context.Context, *Answer)) (*Answer, error) {
	var earlier row
	for {
		first, err := s.reserve(ctx, request, earlier)
		if err != nil {
			return nil, err
		}
		if first {
			return s.run(ctx, request, serve)
		}
		earlier, err = s.await(ctx, request)
		anew := errors.Is(err, ErrUnknown) || errors.Is(err, ErrOtherInput) && request.Editable || err == nil && earlier.Answer.NewCodeAt != ""
		if !anew {
			return earlier.Answer, err
		}
	}
}

// Await returns the answer to an earlier request, and waits a few seconds for it. It carries nothing out.
func (s *Store) Await(ctx context.Context, request Request) (*Answer, error) {
	earlier, err := s.await(ctx, request)
	return earlier.Answer, err
}

func (s *Store) await(ctx context.Context, request Request) (kept row, err error) {
	err = polling.Retry(ctx, func(err error) bool { return errors.Is(err, ErrRunning) }, func() (err error) {
		if kept, err = s.load(ctx, request); err != nil {
			return err
		}
		running := kept.Answer == nil && s.now().Before(kept.RunsUntil)
		switch {
		case running && (kept.Input == request.Input || request.Editable): // An edit takes its turn after the first.
			return ErrRunning
		case kept.Input != request.Input:
			return ErrOtherInput
		case kept.Answer == nil:
			return ErrInterrupted
		}
		kept.Answer.Replayed = true
		return nil
	})
	return kept, err
}

// Close lets the requests that outlive their callers finish, and interrupts them when ctx ends.
func (s *Store) Close(ctx context.Context) {
	defer context.AfterFunc(ctx, s.stop)()
	s.runs.Wait()
}
