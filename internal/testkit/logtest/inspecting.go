package logtest

import (
	"crypto/rand"
	"testing"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/internal/eventlog"
)

func sizeRisesWithAppends(t *testing.T, store Store) {
	log := store.Open(t)
	before, err := log.(eventlog.Inspector).Size(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	const events, each = 4, 32 << 10
	for revision := range eventlog.Revision(events) {
		data := make([]byte, each)
		rand.Read(data) // Or Postgres would compress it.
		if _, err := log.Append(t.Context(), "notes", revision-1, eventlog.Event{ID: uuid.New(), Type: "Noted", Data: data}); err != nil {
			t.Fatal(err)
		}
	}
	// A span ends where the newest event begins.
	if after, err := log.(eventlog.Inspector).Size(t.Context()); err != nil || after.Bytes-before.Bytes < (events-1)*each {
		t.Errorf("the size went from %v to %v, with error %v", before, after, err)
	}
}

func tryingAWriteStoresNothing(t *testing.T, store Store) {
	log, network := store.OpenRelayed(t)
	for range 2 {
		if err := log.(eventlog.Inspector).TryWrite(t.Context()); err != nil {
			t.Fatal(err)
		}
	}
	if head, err := log.Head(t.Context()); head != 0 || err != nil {
		t.Errorf("the head is %d, with error %v", head, err)
	}
	network.Cut()
	if log.(eventlog.Inspector).TryWrite(t.Context()) == nil {
		t.Error("it succeeded during an outage")
	}
}
