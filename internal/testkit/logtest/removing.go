package logtest

import (
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/grantlog/grantlog/internal/eventlog"
)

func wantLast(t *testing.T, log eventlog.Log, streams []string, want ...eventlog.Record) {
	t.Helper()
	got, err := log.Last(t.Context(), streams...)
	WantError(t, "read the ends of streams", err, nil)
	WantRecords(t, got, want)
}

func removingTakesTheStartOrAll(t *testing.T, store Store) {
	log, ctx := store.Open(t), t.Context()
	long, spared := Append(t, log, "grant-long", eventlog.NoStream, 5), Append(t, log, "grant-spared", eventlog.NoStream, 2)
	over := Append(t, log, "grant-over", eventlog.NoStream, 2)
	never := eventlog.Record{Event: Events(1)[0], Stream: "grant-never", Revision: 3, Position: spared[0].Position}

	for range 2 {
		WantError(t, "remove", log.Remove(ctx, slices.Concat(long[:3], []eventlog.Record{never}, over)), nil)
		WantRecords(t, readStream(t, log, "grant-long", eventlog.NoStream), long[3:])
		WantRecords(t, readStream(t, log, "grant-long", 3), long[4:])
		WantRecords(t, readStream(t, log, "grant-over", eventlog.NoStream), nil)
		wantLast(t, log, []string{"grant-spared", "grant-over", "grant-long", "grant-never"}, spared[1],
			eventlog.Record{Stream: "grant-over", Revision: eventlog.NoStream}, long[4], eventlog.Record{Stream: "grant-never", Revision: eventlog.NoStream})
	}
	_, err := log.Append(ctx, "grant-over", 1, Events(1)...)
	WantError(t, "append to a stream that is gone", err, eventlog.ErrConflict)
	Append(t, log, "grant-long", 4, 1)
	begun := Append(t, log, "grant-never", eventlog.NoStream, 1)
	WantRecords(t, readStream(t, log, "grant-never", eventlog.NoStream), begun)
	WantError(t, "remove a key", log.Remove(ctx, []eventlog.Record{{Stream: eventlog.ErasablePrefix + "a"}}), eventlog.ErrInvalid)
}

func appendsRaceWithRemoval(t *testing.T, store Store) {
	log, ctx := store.Open(t), t.Context()
	for round := range 30 {
		stream := fmt.Sprint("grant-", round)
		first := Append(t, log, stream, eventlog.NoStream, 1)
		removed := make(chan error)
		go func() { removed <- log.Remove(ctx, first) }()
		_, err := log.Append(ctx, stream, 0, Events(1)...)
		WantError(t, "remove", <-removed, nil)
		switch left := readStream(t, log, stream, eventlog.NoStream); {
		case err == nil && len(left) == 1 && left[0].Revision == 1:
		case errors.Is(err, eventlog.ErrConflict) && len(left) == 0:
		default:
			t.Fatalf("the append gave %v, and %d events are left", err, len(left))
		}
	}
}

func importBeginsAtAnyRevision(t *testing.T, store Store) {
	log, ctx, events := store.Open(t), t.Context(), Events(4)
	records := []eventlog.Record{{Event: events[0], Stream: "grant-late", Revision: 2500}, {Event: events[1], Stream: "grant-new"},
		{Event: events[2], Stream: "grant-late", Revision: 2501}}
	for range 2 {
		WantError(t, "import", log.AppendInOrder(ctx, records), nil)
	}
	stored := ReadAll(t, log, 10)
	for i := range min(len(stored), len(records)) {
		records[i].Position = stored[i].Position
	}
	WantRecords(t, stored, records)
	WantRecords(t, readStream(t, log, "grant-late", eventlog.NoStream), []eventlog.Record{records[0], records[2]})
	WantError(t, "import over another event", log.AppendInOrder(ctx, []eventlog.Record{{Event: events[3], Stream: "grant-late", Revision: 2501}}), eventlog.ErrConflict)
	Append(t, log, "grant-late", 2501, 1)
}
