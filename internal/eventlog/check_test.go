package eventlog_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/internal/eventlog"
)

func TestValidStream(t *testing.T) {
	for name, want := range map[string]bool{
		"a":                      true,
		"Grant-09_z":             true,
		strings.Repeat("a", 200): true,
		strings.Repeat("a", 201): false,
		"":                       false,
		"$all":                   false,
		"a.b":                    false,
		"a b":                    false,
		"a\x00":                  false,
		"a\xff":                  false,
		"é":                      false,
	} {
		if got := eventlog.ValidStream(name); got != want {
			t.Errorf("ValidStream(%q) = %t", name, got)
		}
	}
}

func TestCheckAppend(t *testing.T) {
	event := func(eventType string, size int) eventlog.Event {
		return eventlog.Event{ID: uuid.New(), Type: eventType, Data: make([]byte, size)}
	}
	type events = []eventlog.Event
	for name, c := range map[string]struct {
		expected eventlog.Revision
		events   events
		want     error
	}{
		"just under 1 MiB":    {eventlog.NoStream, events{event("A", 1<<20-3)}, nil},
		"a type counts twice": {eventlog.NoStream, events{event("Type", 1<<20-7)}, eventlog.ErrInvalid},
		"1 MiB in two events": {0, events{event("A", 1<<19-1), event("A", 1<<19-1)}, eventlog.ErrInvalid},
		"no events":           {0, nil, eventlog.ErrInvalid},
		"no id":               {0, events{event("A", 0), {Type: "A"}}, eventlog.ErrInvalid},
		"no type":             {0, events{event("", 0)}, eventlog.ErrInvalid},
		"a system type":       {0, events{event("$metadata", 0)}, eventlog.ErrInvalid},
		"NUL in the type":     {0, events{event("A\x00", 0)}, eventlog.ErrInvalid},
		"a type not in UTF-8": {0, events{event("A\xff", 0)}, eventlog.ErrInvalid},
		"a negative revision": {-2, events{event("A", 0)}, eventlog.ErrInvalid},
		"a tombstone's place": {math.MaxInt64, events{event("A", 0)}, eventlog.ErrInvalid},
	} {
		if err := eventlog.CheckAppend("grant-a", c.expected, c.events); !errors.Is(err, c.want) {
			t.Errorf("%s: got error %v, want %v", name, err, c.want)
		}
	}
}
