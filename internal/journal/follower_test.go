package journal

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"sync"
	"testing"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/testkit/logtest"
	"github.com/grantlog/grantlog/internal/testkit/logtest/rig"
)

// recorder is a Subscriber that keeps the ids of its events.
type recorder struct {
	mu       sync.Mutex
	place    eventlog.Checkpoint
	seen     []uuid.UUID
	failures int
}

func (r *recorder) Checkpoint(context.Context) (eventlog.Checkpoint, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.place, nil
}

func (r *recorder) StartOver(context.Context, eventlog.Checkpoint) error {
	return errors.New("no horizon passes a recorder")
}

func (r *recorder) Apply(_ context.Context, _ eventlog.Position, entries []Entry) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.failures > 0 {
		r.failures--
		return errors.New("the subscriber's store is down")
	}
	for _, entry := range entries {
		r.seen, r.place = append(r.seen, entry.ID), eventlog.Checkpoint{Position: entry.Position, EventID: entry.ID}
	}
	return nil
}

func follower(j *Journal, r *recorder) *Follower { return j.Follow(r, slog.New(slog.DiscardHandler)) }

func running(t *testing.T, f *Follower) *Follower {
	stopped := make(chan error)
	go func() { stopped <- f.Run(t.Context()) }()
	t.Cleanup(func() { rig.Check(t, <-stopped) })
	return f
}

func newest(t *testing.T, log eventlog.Log) eventlog.Checkpoint {
	records := logtest.ReadAll(t, log, 100)
	return records[len(records)-1].Checkpoint()
}

func TestAFollowerRidesOutFailures(t *testing.T) {
	rig.OnBothLogs(t, func(t *testing.T, open rig.Opener) {
		log := open(t, rig.Database(t))
		j, r := node(t, log), &recorder{failures: 2}
		f := running(t, follower(j, r))
		for range 3 {
			registerAda(t, j)
			rig.Check(t, f.Await(t.Context(), newest(t, log).Position))
		}
		var want []uuid.UUID
		for _, record := range logtest.ReadAll(t, log, 100) {
			want = append(want, record.ID)
		}
		if !slices.Equal(r.seen, want) {
			t.Errorf("the subscriber saw %v, want %v", r.seen, want)
		}
	})
}

func TestAFollowerStops(t *testing.T) {
	t.Parallel()
	log := rig.Embedded(t, rig.Database(t))
	j := node(t, log)

	t.Run("on a checkpoint from another log", func(t *testing.T) {
		foreign := eventlog.Checkpoint{Position: newest(t, log).Position, EventID: uuid.New()}
		f := follower(j, &recorder{place: foreign})
		logtest.WantError(t, "Run", f.Run(t.Context()), eventlog.ErrCheckpointLost)
		ended, cancel := context.WithCancel(t.Context())
		cancel()
		logtest.WantError(t, "Await", f.Await(ended, foreign.Position), context.Canceled)
		_, err := j.HeadFrom(t.Context(), foreign)
		logtest.WantError(t, "HeadFrom", err, eventlog.ErrCheckpointLost)
	})

	for name, stored := range map[string]struct{ eventType, data, metadata string }{
		"an unknown type":  {"EverythingRevoked", `{}`, `{"v":1}`},
		"a newer version":  {"GrantRevoked", `{}`, `{"v":2}`},
		"a newer format":   {"LogFormatSet", fmt.Sprintf(`{"format":%d}`, domain.LogFormat+1), `{"v":1}`},
		"a raised format":  {"LogFormatRaised", fmt.Sprintf(`{"format":%d}`, domain.LogFormat+1), `{"v":1}`},
		"damaged data":     {"GrantRevoked", `{"app_id":7}`, `{"v":1}`},
		"damaged metadata": {"GrantRevoked", `{}`, `{`},
		"a damaged seal":   {"ProfileChanged", `{"name":"Ada"}`, `{"v":1}`},
	} {
		t.Run("at "+name, func(t *testing.T) {
			r := &recorder{place: newest(t, log)}
			event := eventlog.Event{ID: uuid.New(), Type: stored.eventType, Data: []byte(stored.data), Metadata: []byte(stored.metadata)}
			_, err := log.Append(t.Context(), uuid.NewString(), eventlog.NoStream, event)
			rig.Check(t, err)
			registerAda(t, j)
			if err := follower(j, r).Run(t.Context()); !errors.Is(err, ErrUnreadable) || len(r.seen) > 0 {
				t.Errorf("the follower applied %d events and ended with error %v", len(r.seen), err)
			}
		})
	}
}

func TestEveryNodeForgetsAnErasedKey(t *testing.T) {
	t.Parallel()
	log := rig.Embedded(t, rig.Database(t))
	eraser, following, overtaken := node(t, log), node(t, log), node(t, log)
	ada := registerAda(t, eraser)
	wantFirstEvent(t, following, ada, adasOrigin)
	wantFirstEvent(t, overtaken, ada, adasOrigin)
	f := running(t, follower(following, &recorder{}))
	rig.Check(t, f.Await(t.Context(), newest(t, log).Position))

	erased, err := eraser.Append(t.Context(), Write{Stream: domain.UserStream(ada.UserID), Events: []domain.Event{domain.UserErased{}}})
	rig.Check(t, err)
	rig.Check(t, eraser.ErasePersonKey(t.Context(), ada.UserID))

	// The second node finds that another has applied the erasure, and so never sees it.
	for j, f := range map[*Journal]*Follower{following: f, overtaken: running(t, follower(overtaken, &recorder{place: newest(t, log)}))} {
		rig.Check(t, f.Await(t.Context(), erased))
		_, err := j.PersonKey(t.Context(), ada.UserID)
		logtest.WantError(t, "use the key", err, ErrPersonErased)
	}
}
