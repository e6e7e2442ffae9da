package logtest

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/grantlog/grantlog/internal/eventlog"
)

func appendsAreNumberedAndOrdered(t *testing.T, store Store) {
	log := store.Open(t)
	a := Append(t, log, "grant-a", eventlog.NoStream, 3)
	b := Append(t, log, "grant-A", eventlog.NoStream, 1)
	moreA := Append(t, log, "grant-a", 2, 2)
	longest := Append(t, log, strings.Repeat("x", 200), eventlog.NoStream, 1)

	WantRecords(t, readStream(t, log, "grant-a", eventlog.NoStream), slices.Concat(a, moreA))
	for _, pageSize := range []int{1, 2, 7, 100} {
		WantRecords(t, ReadAll(t, log, pageSize), slices.Concat(a, b, moreA, longest))
	}
	WantHead(t, log, longest[0].Position)
}

func wrongRevisionConflicts(t *testing.T, store Store) {
	log := store.Open(t)
	written := Append(t, log, "grant-a", eventlog.NoStream, 2)

	for _, expected := range []eventlog.Revision{eventlog.NoStream, 0, 2, 99} {
		_, err := log.Append(t.Context(), "grant-a", expected, Events(2)...)
		WantError(t, fmt.Sprint("append at ", expected), err, eventlog.ErrConflict)
	}
	_, err := log.Append(t.Context(), "grant-unwritten", 0, Events(1)...)
	WantError(t, "append at 0 to an unwritten stream", err, eventlog.ErrConflict)
	WantRecords(t, ReadAll(t, log, 100), written)
}

func racingAppendsHaveOneWinner(t *testing.T, store Store) {
	const racers, rounds = 32, 10
	nodes := []eventlog.Log{store.Open(t), store.Open(t), store.Open(t)}
	for round := range rounds {
		expected := eventlog.Revision(2*round - 1)
		attempts, errs := make([][]eventlog.Event, racers), make([]error, racers)
		var race sync.WaitGroup
		for i := range racers {
			attempts[i] = Events(2)
			race.Go(func() { _, errs[i] = nodes[i%len(nodes)].Append(t.Context(), "grant-a", expected, attempts[i]...) })
		}
		race.Wait()

		var winners []int
		for i, err := range errs {
			if err == nil {
				winners = append(winners, i)
			} else if !errors.Is(err, eventlog.ErrConflict) {
				t.Fatalf("round %d: %v", round, err)
			}
		}
		if len(winners) != 1 {
			t.Fatalf("round %d had %d winners", round, len(winners))
		}
		stored := readStream(t, nodes[0], "grant-a", expected)
		if !slices.EqualFunc(stored, attempts[winners[0]], func(r eventlog.Record, e eventlog.Event) bool { return r.ID == e.ID }) {
			t.Fatalf("round %d: the stream does not end with the winner's events", round)
		}
	}
}

func repeatedAppendWritesNothing(t *testing.T, store Store) {
	log, other := store.Open(t), store.Open(t)
	first, second := Events(3), Events(1)
	written := appendEvents(t, log, "grant-a", eventlog.NoStream, first)
	WantRecords(t, appendEvents(t, log, "grant-a", eventlog.NoStream, first), written)
	written = append(written, appendEvents(t, log, "grant-a", 2, second)...)
	written = append(written, Append(t, log, "grant-a", 3, 1)...)

	repeat := func(expected eventlog.Revision, events []eventlog.Event, want eventlog.Position) {
		t.Helper()
		if got, err := other.Append(t.Context(), "grant-a", expected, events...); err != nil || got != want {
			t.Errorf("repeat at %d: position %d and error %v, want position %d", expected, got, err, want)
		}
	}
	repeat(eventlog.NoStream, first, written[2].Position)
	repeat(2, second, written[3].Position)

	_, err := log.Append(t.Context(), "grant-a", eventlog.NoStream, first[0], Events(1)[0])
	WantError(t, "repeat with only the first id the same", err, eventlog.ErrConflict)
	WantRecords(t, ReadAll(t, log, 100), written)
}

func bytesComeBackExactly(t *testing.T, store Store) {
	everyByte := make([]byte, 256)
	for i := range everyByte {
		everyByte[i] = byte(i)
	}
	untidyJSON := []byte("{ \"b\":1.0, \"a\":\"\\u0000\",\n\"b\":2 }")
	events := Events(5)
	events[0].Data, events[0].Metadata = everyByte, untidyJSON
	events[1].Data, events[1].Metadata = untidyJSON, everyByte
	events[2].Data, events[2].Metadata = nil, []byte{}
	events[3].Data = bytes.Repeat(everyByte, 3600)
	events[4].Type = `Geprüft "v2", {NULL}`

	log := store.Open(t)
	written := appendEvents(t, log, "grant-a", eventlog.NoStream, events)
	WantRecords(t, ReadAll(t, log, 100), written)
	WantRecords(t, Receive(t, Subscribe(t, log, eventlog.Checkpoint{}), len(written)), written)
}

func badArgumentsAreRefused(t *testing.T, store Store) {
	log, ctx := store.Open(t), t.Context()
	written := Append(t, log, "grant-a", eventlog.NoStream, 1)

	_, err := log.Append(ctx, "$all", eventlog.NoStream, Events(1)...)
	WantError(t, "append to a bad name", err, eventlog.ErrInvalid)
	_, err = log.Append(ctx, "grant-a", 0)
	WantError(t, "append nothing", err, eventlog.ErrInvalid)
	_, err = log.ReadStream(ctx, "grant-\x00", eventlog.NoStream)
	WantError(t, "read a bad name", err, eventlog.ErrInvalid)
	_, err = log.ReadAll(ctx, 0, 0)
	WantError(t, "read no events", err, eventlog.ErrInvalid)
	_, err = Subscribe(t, log, eventlog.Checkpoint{}).Next(ctx, 0)
	WantError(t, "wait for no events", err, eventlog.ErrInvalid)
	WantError(t, "erase a lasting stream", log.Erase(ctx, "grant-a"), eventlog.ErrInvalid)

	WantRecords(t, readStream(t, log, "grant-a", eventlog.NoStream), written)
}
