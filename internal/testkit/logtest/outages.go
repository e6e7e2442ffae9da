package logtest

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"testing"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/internal/eventlog"
)

// startEveryCall makes each kind of call at once. The function it returns waits
// for them, and wants each to have failed with the given error and no other.
func startEveryCall(ctx context.Context, t *testing.T, log eventlog.Log) (wantAll func(error)) {
	calls := map[string]func() error{
		"Append":     func() error { return errorOf(log.Append(ctx, "grant-unsure", eventlog.NoStream, Events(1)...)) },
		"ReadStream": func() error { return errorOf(log.ReadStream(ctx, "grant-a", eventlog.NoStream)) },
		"ReadAll":    func() error { return errorOf(log.ReadAll(ctx, 0, 10)) },
		"Head":       func() error { return errorOf(log.Head(ctx)) },
		"Verify":     func() error { return log.Verify(ctx, eventlog.Checkpoint{Position: 1, EventID: uuid.New()}) },
		"Erase":      func() error { return log.Erase(ctx, eventlog.ErasablePrefix+"a") },
		"Next":       func() error { return errorOf(Subscribe(t, log, eventlog.Checkpoint{}).Next(ctx, 10)) },
	}
	results := map[string]chan error{}
	for name, call := range calls {
		result := make(chan error, 1)
		results[name] = result
		go func() { result <- call() }()
	}
	return func(want error) {
		t.Helper()
		for name, result := range results {
			err := <-result
			for _, kind := range []error{eventlog.ErrUnavailable, context.Canceled, context.DeadlineExceeded} {
				if errors.Is(err, kind) != errors.Is(want, kind) {
					t.Errorf("%s: got error %v, want only %v", name, err, want)
				}
			}
		}
	}
}

func errorOf[T any](_ T, err error) error { return err }

func waitForRecovery(t *testing.T, log eventlog.Log) {
	t.Helper()
	err := UntilAvailable(t.Context(), func(ctx context.Context) error {
		return errorOf(log.ReadStream(ctx, "grant-a", eventlog.NoStream))
	})
	if err != nil {
		t.Fatalf("after the outage: %v", err)
	}
}

func endedContextStopsEveryCall(t *testing.T, store Store) {
	log := store.Open(t)
	written := Append(t, log, "grant-a", eventlog.NoStream, 1)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	startEveryCall(ctx, t, log)(context.Canceled)
	WantRecords(t, ReadAll(t, log, 10), written)
}

func contextEndsCallsToFrozenServer(t *testing.T, store Store) {
	log, network := store.OpenRelayed(t)
	Append(t, log, "grant-a", eventlog.NoStream, 1)
	network.Stall()
	defer network.Restore()

	ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
	defer cancel()
	startEveryCall(ctx, t, log)(context.DeadlineExceeded)
}

func frozenServerIsAnOutage(t *testing.T, store Store) {
	log, network := store.OpenRelayed(t)
	written := Append(t, log, "grant-a", eventlog.NoStream, 2)
	idle := Subscribe(t, log, written[0].Checkpoint())
	Receive(t, idle, 1)

	network.Stall()
	wantAll := startEveryCall(t.Context(), t, log)
	WantError(t, "an idle subscription", errorOf(idle.Next(t.Context(), 10)), eventlog.ErrUnavailable)
	wantAll(eventlog.ErrUnavailable)

	network.Restore()
	waitForRecovery(t, log)
}

func logRecoversFromOutages(t *testing.T, store Store) {
	log, network := store.OpenRelayed(t)
	unaffected := store.Open(t)
	written := Append(t, log, "grant-a", eventlog.NoStream, 2)
	subscription := Subscribe(t, log, written[0].Checkpoint())
	Receive(t, subscription, 1)

	for outage := range 2 {
		network.Cut()
		missed := Append(t, unaffected, fmt.Sprint("grant-", outage), eventlog.NoStream, 1)
		startEveryCall(t.Context(), t, log)(eventlog.ErrUnavailable)
		WantError(t, "an open subscription", errorOf(subscription.Next(t.Context(), 10)), eventlog.ErrUnavailable)

		network.Restore()
		waitForRecovery(t, log)
		var resumed []eventlog.Record
		err := UntilAvailable(t.Context(), func(ctx context.Context) (err error) {
			resumed, err = subscription.Next(ctx, 10)
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
		WantRecords(t, resumed, missed)
	}
}

func appendsOfUnknownOutcomeAreStoredOnce(t *testing.T, store Store) {
	const writers, appendsEach = 8, 24
	log, network := store.OpenRelayed(t)
	positions := make([][]eventlog.Position, writers)
	var writing sync.WaitGroup
	for w := range writers {
		writing.Go(func() {
			for i := range appendsEach {
				if w == 0 && i%8 == 4 {
					network.Cut()
					network.Restore()
				}
				events := Events(1)
				err := UntilAvailable(t.Context(), func(ctx context.Context) error {
					position, err := log.Append(ctx, fmt.Sprint("grant-", w), eventlog.Revision(i-1), events...)
					if err == nil {
						positions[w] = append(positions[w], position)
					}
					return err
				})
				if err != nil {
					t.Errorf("writer %d, append %d: %v", w, i, err)
					return
				}
			}
		})
	}
	writing.Wait()

	witness := store.Open(t)
	for w, acknowledged := range positions {
		stored := readStream(t, witness, fmt.Sprint("grant-", w), eventlog.NoStream)
		if len(stored) != len(acknowledged) {
			t.Fatalf("writer %d made %d appends, and its stream has %d", w, len(acknowledged), len(stored))
		}
		for i, record := range stored {
			if record.Position != acknowledged[i] {
				t.Errorf("%s was acknowledged at position %d", describe(record), acknowledged[i])
			}
		}
	}
}

func closingFailsCallsInFlight(t *testing.T, store Store) {
	log, network := store.OpenRelayed(t)
	Append(t, log, "grant-a", eventlog.NoStream, 1)
	network.Stall()
	defer network.Restore()

	wantAll := startEveryCall(t.Context(), t, log)
	time.Sleep(20 * time.Millisecond) // Only so that most calls are in flight; the others fail alike.
	log.Close()
	wantAll(eventlog.ErrUnavailable)

	network.Restore()
	startEveryCall(t.Context(), t, log)(eventlog.ErrUnavailable)
	log.Close()
}
