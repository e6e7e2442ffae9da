package logtest

import (
	"fmt"
	"slices"
	"testing"

	"github.com/grantlog/grantlog/internal/eventlog"
)

func newLogIsEmpty(t *testing.T, store Store) {
	log := store.Open(t)
	WantHead(t, log, 0)
	WantRecords(t, ReadAll(t, log, 10), nil)
	WantRecords(t, readStream(t, log, "grant-a", eventlog.NoStream), nil)
	WantRecords(t, readStream(t, log, "grant-a", 5), nil)
}

func longStreamsAreReadWhole(t *testing.T, store Store) {
	const length, batch = 2100, 300
	log := store.Open(t)
	var written []eventlog.Record
	for len(written) < length {
		written = append(written, Append(t, log, "grant-a", eventlog.Revision(len(written)-1), batch)...)
	}
	for _, after := range []int{-1, 99, 1099, length - 2, length - 1, length + 5} {
		WantRecords(t, readStream(t, log, "grant-a", eventlog.Revision(after)), written[min(after+1, length):])
	}
	WantRecords(t, ReadAll(t, log, 1500), written)
}

func everyNodeReadsAcknowledgedAppends(t *testing.T, store Store) {
	writer, reader := store.Open(t), store.Open(t)
	var previous eventlog.Position
	for i := range 25 {
		stream := fmt.Sprint("grant-", i)
		position, err := writer.Append(t.Context(), stream, eventlog.NoStream, Events(1)...)
		if err != nil {
			t.Fatal(err)
		}
		byName := readStream(t, reader, stream, eventlog.NoStream)
		inOrder, err := reader.ReadAll(t.Context(), previous, 10)
		if err != nil || len(byName) != 1 {
			t.Fatalf("append %d: %d events in its stream, error %v", i, len(byName), err)
		}
		WantRecords(t, inOrder, byName)
		WantHead(t, reader, position)
		previous = position
	}
}

func erasingIsFinal(t *testing.T, store Store) {
	const used, unused, spared = eventlog.ErasablePrefix + "used", eventlog.ErasablePrefix + "unused", eventlog.ErasablePrefix + "used2"
	log, other, ctx := store.Open(t), store.Open(t), t.Context()
	kept := Append(t, log, spared, eventlog.NoStream, 1)
	events := Events(2)
	gone := appendEvents(t, log, used, eventlog.NoStream, events)

	for _, stream := range []string{used, unused, used} {
		if err := log.Erase(ctx, stream); err != nil {
			t.Fatalf("erase %s: %v", stream, err)
		}
		for _, revision := range []eventlog.Revision{eventlog.NoStream, 1, 7} {
			_, err := other.ReadStream(ctx, stream, revision)
			WantError(t, fmt.Sprintf("read %s after %d", stream, revision), err, eventlog.ErrErased)
			_, err = other.Append(ctx, stream, revision, events...)
			WantError(t, fmt.Sprintf("append to %s at %d", stream, revision), err, eventlog.ErrErased)
		}
	}
	WantRecords(t, readStream(t, log, spared, eventlog.NoStream), kept)
	if next := Append(t, log, "grant-a", eventlog.NoStream, 1)[0]; next.Position <= gone[1].Position {
		t.Errorf("position %d was given out after %d", next.Position, gone[1].Position)
	}
}

func erasableStreamsAreReadOnlyByName(t *testing.T, store Store) {
	const key = eventlog.ErasablePrefix
	log := store.Open(t)
	Append(t, log, key+"a", eventlog.NoStream, 1)
	WantHead(t, log, 0)

	first := Append(t, log, "user-a", eventlog.NoStream, 1)
	Append(t, log, key+"b", eventlog.NoStream, 40)
	if err := log.Erase(t.Context(), key+"a"); err != nil {
		t.Fatal(err)
	}
	WantHead(t, log, first[0].Position)
	second := Append(t, log, "userkeys", eventlog.NoStream, 1)
	Append(t, log, key+"c", eventlog.NoStream, 1)

	visible := slices.Concat(first, second)
	WantHead(t, log, second[0].Position)
	WantRecords(t, ReadAll(t, log, 1), visible)
	WantRecords(t, Receive(t, Subscribe(t, log, eventlog.Checkpoint{}), 2), visible)
}

func skippingCountsWhatReadAllGives(t *testing.T, store Store) {
	log := store.Open(t)
	first := Append(t, log, "grant-a", eventlog.NoStream, 2)
	Append(t, log, eventlog.ErasablePrefix+"a", eventlog.NoStream, 1)
	head := Append(t, log, "grant-b", eventlog.NoStream, 2)[1].Position
	for _, c := range []struct {
		after, last   eventlog.Position
		limit, events int
	}{
		{after: 0, limit: 2, last: first[1].Position, events: 2},
		{after: first[0].Position, limit: 9, last: head, events: 3},
		{after: head, limit: 9, last: head, events: 0},
	} {
		if last, events, err := log.Skip(t.Context(), c.after, c.limit); err != nil || last != c.last || events != c.events {
			t.Errorf("got %d events up to %d with error %v, want %+v", events, last, err, c)
		}
	}
}
