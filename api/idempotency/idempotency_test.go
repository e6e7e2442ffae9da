package idempotency_test

import (
	"context"
	"errors"
	"log/slog"
	"net/http"
	"testing"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/api/idempotency"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/internal/keys"
	"github.com/grantlog/grantlog/internal/scratch"
	"github.com/grantlog/grantlog/internal/testkit/logtest/rig"
	"github.com/grantlog/grantlog/internal/testkit/pgtest"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

func TestWhatARepeatGets(t *testing.T) {
	const panics = 0
	pool, clock := rig.Database(t), &rig.Clock{}
	log := rig.Embedded(t, pool)
	j, err := journal.Open(t.Context(), log, keys.MasterKey{}, clock.Now())
	rig.Check(t, err)
	notes, err := scratch.Open(t.Context(), pool, clock.Now)
	rig.Check(t, err)
	store := idempotency.New(notes, j.Ring(), clock.Now, slog.New(slog.DiscardHandler))

	for name, c := range map[string]struct {
		appends   bool
		logSays   error
		status    int
		bodyBytes int
		runs      int
		refusal   error
	}{
		"a success":                        {status: 200, runs: 1},
		"a refusal that stored nothing":    {status: 422, runs: 2},
		"a refusal that was recorded":      {appends: true, status: 401, runs: 1},
		"an outage before any write":       {status: 503, runs: 2},
		"an outage after a write":          {appends: true, status: 503, runs: 1, refusal: idempotency.ErrInterrupted},
		"a write whose outcome is unknown": {appends: true, logSays: context.DeadlineExceeded, status: 503, runs: 1, refusal: idempotency.ErrInterrupted},
		"a write that lost a race":         {appends: true, logSays: eventlog.ErrConflict, status: 503, runs: 2},
		"a panic after a write":            {appends: true, status: panics, runs: 1, refusal: idempotency.ErrInterrupted},
		"an answer too large to keep":      {appends: true, status: 200, bodyBytes: 1 << 20, runs: 1, refusal: idempotency.ErrInterrupted},
	} {
		t.Run(name, func(t *testing.T) {
			log.BeforeWrite(func() error { return c.logSays })
			runs, request := 0, idempotency.Request{Key: name, Lifetime: time.Hour}
			serve := func(ctx context.Context, answer *idempotency.Answer) {
				if runs++; c.appends {
					_, _ = j.Append(ctx, journal.Write{Stream: domain.FailureStream(uuid.New()), Expected: eventlog.NoStream,
						Events: []domain.Event{domain.SignInFailed{}}, At: clock.Now(), Actor: domain.Anonymous})
				}
				if c.status == panics {
					panic(http.ErrAbortHandler)
				}
				answer.WriteHeader(c.status)
				_, _ = answer.Write(make([]byte, c.bodyBytes))
			}
			if _, err := store.Do(t.Context(), request, serve); (err != nil) != (c.status == panics) {
				t.Errorf("the first request's error is %v", err)
			}
			answer, err := store.Do(t.Context(), request, serve)
			if runs != c.runs || !errors.Is(err, c.refusal) || err == nil && answer.Status != c.status {
				t.Errorf("it ran %d times and the repeat got %+v with error %v, want %d times and error %v", runs, answer, err, c.runs, c.refusal)
			}
		})
	}
}
