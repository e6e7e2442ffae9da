package domain_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
)

// addGoldenEvents seeds a target with every stored shape.
func addGoldenEvents(f *testing.F, metadata []byte) {
	paths, _ := filepath.Glob("../internal/journal/testdata/golden/*.json")
	if len(paths) == 0 {
		f.Fatal("the golden files have moved")
	}
	for _, path := range paths {
		var golden struct{ Stored json.RawMessage }
		text, err := os.ReadFile(path)
		if err = errors.Join(err, json.Unmarshal(text, &golden)); err != nil {
			f.Fatal(err)
		}
		eventType, _, _ := strings.Cut(filepath.Base(path), ".")
		f.Add(eventType, []byte(golden.Stored), metadata)
	}
}

func FuzzAStoredEventIsRefusedOrFolded(f *testing.F) {
	metadata := []byte(`{"v":1}`)
	addGoldenEvents(f, metadata)
	f.Add("GrantRevoked", []byte(`{"app_id":7}`), metadata)
	f.Add("GrantRevoked", []byte(`null`), metadata)
	f.Add("GrantRevoked", []byte(`{}`), []byte(`{"v":2}`))
	f.Fuzz(func(t *testing.T, eventType string, data, metadata []byte) {
		entry, err := journal.Decode(eventlog.Record{Event: eventlog.Event{Type: eventType, Data: data, Metadata: metadata}})
		if err != nil {
			if !errors.Is(err, journal.ErrUnreadable) {
				t.Fatalf("%q is refused with %v, which no subscriber stops for", data, err)
			}
			return
		}
		if got := journal.TypeOf(entry.Event); got != eventType {
			t.Fatalf("a %s was read as a %s", eventType, got)
		}
		for _, fold := range []func(*testing.T, domain.Event){
			foldInto[domain.App], foldInto[domain.Scope], foldInto[domain.Reservation], foldInto[domain.Consent], foldInto[domain.Delivery],
			foldInto[domain.Endpoint], foldInto[domain.Grant], foldInto[domain.KeyRing], foldInto[domain.Logo], foldInto[domain.RoleHolder],
			foldInto[domain.Server], foldInto[domain.Session], foldInto[domain.User],
		} {
			fold(t, entry.Event)
		}
	})
}

// foldInto wants a state that a read model can store, and read back as it was.
func foldInto[S domain.State[S]](t *testing.T, event domain.Event) {
	var empty, read S
	row, err := json.Marshal(empty.Evolve(event, time.Unix(0, 0).UTC()))
	if err == nil {
		err = journal.Unmarshal(row, &read)
	}
	if again, _ := json.Marshal(read); err != nil || !bytes.Equal(row, again) {
		t.Errorf("%+v gives the %T %s, which is read back as %s: %v", event, read, row, again, err)
	}
}
