package logtest

import (
	"context"
	"fmt"
	"math"
	"sync"
	"testing"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/internal/eventlog"
)

func subscriptionReadsHistoryThenFollows(t *testing.T, store Store) {
	log, other := store.Open(t), store.Open(t)
	history := Append(t, log, "grant-a", eventlog.NoStream, 120)
	subscription := Subscribe(t, log, eventlog.Checkpoint{})
	WantRecords(t, Receive(t, subscription, len(history)), history)

	for i, writer := range []eventlog.Log{log, other} {
		brief, cancel := context.WithTimeout(t.Context(), 80*time.Millisecond)
		_, err := subscription.Next(brief, 10)
		cancel()
		WantError(t, "wait while nothing happens", err, context.DeadlineExceeded)

		// More at once than a live subscription to EventStoreDB 23.10 buffers.
		live := Append(t, writer, fmt.Sprint("grant-", i), eventlog.NoStream, 200)
		WantRecords(t, Receive(t, subscription, len(live)), live)
	}
}

func subscriptionResumesAtAnyCheckpoint(t *testing.T, store Store) {
	log := store.Open(t)
	written := Append(t, log, "grant-a", eventlog.NoStream, 3)
	written = append(written, Append(t, log, "grant-b", eventlog.NoStream, 2)...)
	for i, handled := range written[:len(written)-1] {
		rest := written[i+1:]
		WantRecords(t, Receive(t, Subscribe(t, log, handled.Checkpoint()), len(rest)), rest)
	}
	atHead := Subscribe(t, log, written[len(written)-1].Checkpoint())
	next := Append(t, log, "grant-c", eventlog.NoStream, 1)
	WantRecords(t, Receive(t, atHead, 1), next)
}

func ownCheckpointsAreVerified(t *testing.T, store Store) {
	log, other := store.Open(t), store.Open(t)
	WantError(t, "verify the start of an empty log", log.Verify(t.Context(), eventlog.Checkpoint{}), nil)
	for _, record := range Append(t, log, "grant-a", eventlog.NoStream, 3) {
		WantError(t, "verify "+describe(record), other.Verify(t.Context(), record.Checkpoint()), nil)
	}
}

func foreignCheckpointIsLost(t *testing.T, store Store) {
	log := store.Open(t)
	written := Append(t, log, "grant-a", eventlog.NoStream, 3)
	known := written[0]
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()

	for name, checkpoint := range map[string]eventlog.Checkpoint{
		"another event at the position": {Position: known.Position, EventID: uuid.New()},
		"no event id":                   {Position: known.Position},
		"no position":                   {EventID: known.ID},
		"another event's position":      {Position: written[1].Position, EventID: known.ID},
		"a position inside the record":  {Position: known.Position + 1, EventID: known.ID},
		"a position past the end":       {Position: known.Position + 1<<40, EventID: known.ID},
		"the highest position":          {Position: math.MaxUint64, EventID: known.ID},
	} {
		WantError(t, "verify "+name, log.Verify(ctx, checkpoint), eventlog.ErrCheckpointLost)
		subscription := Subscribe(t, log, checkpoint)
		for range 2 {
			_, err := subscription.Next(ctx, 10)
			WantError(t, name, err, eventlog.ErrCheckpointLost)
		}
	}
}

// A log that hands out positions before its commits finish fails here: the
// subscriber moves past a position whose commit is still on its way.
func slowWritersSkipNoSubscriber(t *testing.T, store Store) {
	const writers, appendsEach, eventsEach = 32, 8, 2
	nodes := []eventlog.Log{store.Open(t), store.Open(t), store.Open(t), store.Open(t)}
	start := Append(t, nodes[0], "grant-start", eventlog.NoStream, 1)[0]
	store.SlowDownCommits(t)

	var writing sync.WaitGroup
	defer writing.Wait()
	for w := range writers {
		writing.Go(func() {
			for i := range appendsEach {
				expected := eventlog.Revision(i*eventsEach - 1)
				if _, err := nodes[w%len(nodes)].Append(t.Context(), fmt.Sprint("grant-", w), expected, Events(eventsEach)...); err != nil {
					t.Errorf("writer %d: %v", w, err)
					return
				}
			}
		})
	}
	// The last event ends the wait even if others were skipped.
	var ending sync.WaitGroup
	defer ending.Wait()
	ending.Go(func() {
		writing.Wait()
		if _, err := nodes[0].Append(t.Context(), "grant-end", eventlog.NoStream, Events(1)...); err != nil {
			t.Error(err)
		}
	})

	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	subscription := Subscribe(t, nodes[0], start.Checkpoint())
	seen := []eventlog.Record{start}
	for seen[len(seen)-1].Stream != "grant-end" {
		batch, err := subscription.Next(ctx, 100)
		if err != nil {
			t.Fatalf("after %d events: %v", len(seen), err)
		}
		seen = append(seen, batch...)
	}
	if want := writers*appendsEach*eventsEach + 2; len(seen) != want {
		t.Fatalf("the subscriber saw %d events of %d", len(seen), want)
	}
	WantRecords(t, seen, ReadAll(t, nodes[1], 1000))
}
