package idempotency

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/api/admission"
	"github.com/grantlog/grantlog/commands"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/backoff"
	"github.com/grantlog/grantlog/internal/budget"
	"github.com/grantlog/grantlog/internal/journal"
)

const (
	// maxRun is how long a request that has stored something goes on waiting for the read models.
	maxRun       = 2 * time.Minute
	storeTimeout = 5 * time.Second

	maxAnswerBytes = 256 << 10
	// Past these limits, a request that signs nobody in is carried out each time that it
	// is sent. The number is for one network, in one domain.ThrottleWindow.
	maxAnonymousBytes   = 16 << 10
	maxAnonymousAnswers = 200
)

// saving gets an answer past a short outage of Postgres.
var saving = backoff.Policy{Initial: 50 * time.Millisecond, Max: time.Second}

// run carries a request out, whether or not its caller stays.
func (s *Store) run(ctx context.Context, request Request, serve func(context.Context, *Answer)) (*Answer, error) {
	var wrote atomic.Bool
	done, late := make(chan struct{}), make(chan struct{})
	beLate := sync.OnceFunc(func() { close(late) })
	running, cancel := context.WithTimeout(context.WithoutCancel(ctx), maxRun)
	running = commands.WithPatience(journal.WatchWrites(running, &wrote), beLate)

	// A request that has stored nothing by its caller's deadline ends there, like any other.
	if deadline, limited := ctx.Deadline(); limited {
		defer time.AfterFunc(time.Until(deadline), func() {
			if wrote.Load() {
				beLate()
			} else {
				cancel()
			}
		}).Stop()
	}

	// The events carry this request's id, so a replay must too.
	answer := &Answer{Headers: http.Header{"X-Request-Id": {journal.OriginOf(ctx).RequestID}}}
	releaseSlot := admission.Hold(ctx)
	s.runs.Go(func() {
		defer close(done)
		defer releaseSlot()
		defer cancel()
		defer context.AfterFunc(s.stopped, cancel)()
		s.recovering(running, answer, serve)
		s.finish(running, request, answer, wrote.Load())
	})
	select {
	case <-done:
		if answer.Status == 0 {
			return nil, errors.New("the handler panicked")
		}
		return answer, nil
	case <-late:
		return nil, commands.ErrNotVisible
	}
}

// recovering leaves the answer without a status if serve panics, which on this goroutine would end the process.
func (s *Store) recovering(ctx context.Context, answer *Answer, serve func(context.Context, *Answer)) {
	defer func() {
		if cause := recover(); cause != nil {
			answer.Status = 0
			s.logger.Error("request failed", "request_id", journal.OriginOf(ctx).RequestID, "error", fmt.Sprintf("panic: %v\n%s", cause, debug.Stack()))
		}
	}()
	serve(ctx, answer)
	answer.WriteHeader(http.StatusOK)
}

// finish decides what a repeat gets. wrote says whether the request may have stored an event.
func (s *Store) finish(ctx context.Context, request Request, answer *Answer, wrote bool) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), storeTimeout)
	defer cancel()
	failed := answer.Status == 0 || answer.Status >= http.StatusInternalServerError
	lost := failed || answer.size() > maxAnswerBytes
	forget := !wrote && (lost || answer.refuses()) || !failed && !s.mayKeep(ctx, request, answer)
	if lost {
		answer = nil
	}
	if wrote { // A repeat must not write again. A request that changed nothing can as well be carried out anew.
		ctx = budget.For(ctx, domain.Inevitable)
	} else if !forget {
		forget = budget.Admit(ctx) != nil
	}
	err := saving.Retry(ctx, commands.Unavailable, func() error {
		if forget {
			return s.release(ctx, request)
		}
		return s.save(ctx, request, answer)
	})
	if err != nil {
		s.logger.Warn("an answer was not kept, so a repeat of its request will be refused", "request_id", journal.OriginOf(ctx).RequestID, "error", err)
	}
}

// mayKeep keeps strangers from filling Postgres.
func (s *Store) mayKeep(ctx context.Context, request Request, answer *Answer) bool {
	if !request.Anonymous || answer.Session != uuid.Nil {
		return true
	}
	return answer.size() <= maxAnonymousBytes && s.limiter.Limit(ctx, "answers", maxAnonymousAnswers, "answers") == nil
}
