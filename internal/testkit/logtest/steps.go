package logtest

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"testing"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/internal/eventlog"
)

// patience only keeps a broken log from hanging the run. No test is about it.
const patience = 2 * time.Minute

// Events returns n distinct events.
func Events(n int) []eventlog.Event {
	events := make([]eventlog.Event, n)
	for i := range events {
		id := uuid.New()
		events[i] = eventlog.Event{
			ID:       id,
			Type:     "Tested",
			Data:     fmt.Appendf(nil, `{"id":%q}`, id),
			Metadata: fmt.Appendf(nil, `{"index":%d}`, i),
		}
	}
	return events
}

// Append writes n new events and returns them as the log then holds them.
func Append(t *testing.T, log eventlog.Log, stream string, expected eventlog.Revision, n int) []eventlog.Record {
	t.Helper()
	return appendEvents(t, log, stream, expected, Events(n))
}

func appendEvents(t *testing.T, log eventlog.Log, stream string, expected eventlog.Revision, events []eventlog.Event) []eventlog.Record {
	t.Helper()
	position, err := log.Append(t.Context(), stream, expected, events...)
	if err != nil {
		t.Fatalf("append to %s: %v", stream, err)
	}
	records := readStream(t, log, stream, expected)
	if len(records) != len(events) {
		t.Fatalf("appended %d events to %s, read back %d", len(events), stream, len(records))
	}
	for i, got := range records {
		if !sameEvent(got.Event, events[i]) || got.Stream != stream || got.Revision != expected+1+eventlog.Revision(i) {
			t.Fatalf("event %d of an append to %s at %d came back changed, as %s", i, stream, expected, describe(got))
		}
	}
	if last := records[len(records)-1].Position; last != position {
		t.Fatalf("Append returned position %d, but its last event is at %d", position, last)
	}
	return records
}

func readStream(t *testing.T, log eventlog.Log, stream string, after eventlog.Revision) []eventlog.Record {
	t.Helper()
	records, err := log.ReadStream(t.Context(), stream, after)
	if err != nil {
		t.Fatalf("read %s: %v", stream, err)
	}
	return records
}

// ReadAll reads the whole log in pages of the given size, and checks the order.
func ReadAll(t *testing.T, log eventlog.Log, pageSize int) []eventlog.Record {
	t.Helper()
	var all []eventlog.Record
	for after := eventlog.Position(0); ; {
		page, err := log.ReadAll(t.Context(), after, pageSize)
		if err != nil || len(page) > pageSize {
			t.Fatalf("read up to %d events after %d: got %d, error %v", pageSize, after, len(page), err)
		}
		for _, record := range page {
			if record.Position <= after {
				t.Fatalf("position %d came after %d", record.Position, after)
			}
			after = record.Position
		}
		all = append(all, page...)
		if len(page) < pageSize {
			return all
		}
	}
}

// Subscribe returns a subscription that is closed when the test ends.
func Subscribe(t *testing.T, log eventlog.Log, from eventlog.Checkpoint) eventlog.Subscription {
	subscription := log.Subscribe(from)
	t.Cleanup(subscription.Close)
	return subscription
}

// Receive waits for the subscription's next n events. Any error fails the test.
func Receive(t *testing.T, subscription eventlog.Subscription, n int) []eventlog.Record {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	var records []eventlog.Record
	for len(records) < n {
		limit := min(n-len(records), 50)
		batch, err := subscription.Next(ctx, limit)
		if err != nil || len(batch) == 0 || len(batch) > limit {
			t.Fatalf("after %d of %d events, Next(%d) gave %d and error %v", len(records), n, limit, len(batch), err)
		}
		records = append(records, batch...)
	}
	return records
}

// UntilAvailable repeats call while it fails with ErrUnavailable, as callers
// of a log do, and returns its last result.
func UntilAvailable(ctx context.Context, call func(context.Context) error) error {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	for {
		if err := call(ctx); !errors.Is(err, eventlog.ErrUnavailable) || ctx.Err() != nil {
			return err
		}
		time.Sleep(10 * time.Millisecond)
	}
}

// WantRecords fails the test unless both lists are the same in every field.
func WantRecords(t *testing.T, got, want []eventlog.Record) {
	t.Helper()
	for i := range min(len(got), len(want)) {
		g, w := got[i], want[i]
		if !sameEvent(g.Event, w.Event) || g.Stream != w.Stream || g.Revision != w.Revision || g.Position != w.Position {
			t.Fatalf("record %d is %s, want %s", i, describe(g), describe(w))
		}
	}
	if len(got) != len(want) {
		t.Fatalf("got %d records, want %d", len(got), len(want))
	}
}

// WantHead fails the test unless the log's head is at the position.
func WantHead(t *testing.T, log eventlog.Log, want eventlog.Position) {
	t.Helper()
	if got, err := log.Head(t.Context()); err != nil || got != want {
		t.Fatalf("Head is %d with error %v, want %d", got, err, want)
	}
}

// WantError fails the test, without stopping it, unless got is or wraps want.
func WantError(t *testing.T, action string, got, want error) {
	t.Helper()
	if !errors.Is(got, want) {
		t.Errorf("%s: got error %v, want %v", action, got, want)
	}
}

func sameEvent(a, b eventlog.Event) bool {
	return a.ID == b.ID && a.Type == b.Type && bytes.Equal(a.Data, b.Data) && bytes.Equal(a.Metadata, b.Metadata)
}

func describe(r eventlog.Record) string {
	return fmt.Sprintf("%s %s, revision %d of %s at position %d", r.Type, r.ID, r.Revision, r.Stream, r.Position)
}
