package journal

import (
	"errors"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/testkit/logtest/rig"
	"github.com/grantlog/grantlog/internal/testkit/shape"
)

// testdata/format-1.txt is all that release 0.1.0 can read. It never changes.
func TestWhatFormat1LacksDeclaresALaterFormat(t *testing.T) {
	var undeclared []string
	for _, stored := range append(domain.Events(), Metadata{}) {
		if versioned, ok := stored.(domain.Versioned); ok && versioned.SinceFormat() > domain.Format1 {
			continue
		}
		undeclared = append(undeclared, TypeOf(stored))
		shape.Walk(reflect.TypeOf(stored), TypeOf(stored), func(path, kind string, field reflect.StructField) bool {
			switch format := formatOf(field); {
			case format == domain.Format1:
				undeclared = append(undeclared, path+" "+kind)
				return true
			case format < domain.Format1 || format > domain.LogFormat:
				t.Errorf("%s declares the format %q, which there is not", path, field.Tag.Get("format"))
			case !field.Anonymous && !strings.Contains(field.Tag.Get("json"), ",omit"):
				t.Errorf("%s needs omitzero, or it is written to a log of an earlier format too", path)
			}
			return false
		})
	}
	text, err := os.ReadFile("testdata/format-1.txt")
	rig.Check(t, err)
	format1 := strings.Split(strings.TrimSpace(string(text)), "\n")
	for _, line := range undeclared {
		if !slices.Contains(format1, line) {
			t.Errorf("%s is not in format 1: give a new type a SinceFormat method, and a new field the tag format:\"%d\"", line, domain.LogFormat)
		}
	}
	for _, line := range format1 {
		if !slices.Contains(undeclared, line) {
			t.Errorf("%s is in format 1, but is gone or declares a later format", line)
		}
	}
}

type (
	laterEvent struct{}
	colour     string
	part       struct {
		Later []string `json:"later,omitzero" format:"2"`
	}
	earlierEvent struct {
		part
		Colour colour `json:"colour"`
		Nested part   `json:"nested"`
		Listed []part `json:"listed"`
	}
)

func (laterEvent) SinceFormat() int { return domain.Format2 }

func (c colour) SinceFormat() int {
	if c == "mauve" {
		return domain.Format2
	}
	return domain.Format1
}

func TestALaterFormatIsRefusedUntilAnyNodeRaisesTheLog(t *testing.T) {
	t.Parallel()
	log := rig.Embedded(t, rig.Database(t))
	first := eventlog.Event{ID: uuid.New(), Type: "LogFormatSet", Data: []byte(`{"format":1}`), Metadata: []byte(`{"v":1}`)}
	_, err := log.Append(t.Context(), string(domain.ServerStream), eventlog.NoStream, first)
	rig.Check(t, err)
	j, other := node(t, log), node(t, log)

	// With no log at hand, so what format 1 allows costs no read.
	rig.Check(t, (&Journal{}).checkFormat(t.Context(), Metadata{}, []domain.Event{earlierEvent{Colour: "red", Nested: part{Later: []string{}}}}))

	set := part{Later: []string{"x"}}
	later := []struct {
		event domain.Event
		cause string
	}{
		{laterEvent{}, "laterEvent"}, {earlierEvent{Colour: "mauve"}, "colour"},
		{earlierEvent{part: set}, "later"}, {earlierEvent{Nested: set}, "later"}, {earlierEvent{Listed: []part{{}, set}}, "later"},
	}
	for _, c := range later {
		_, err := j.Append(t.Context(), onNewStream(c.event))
		want := "this needs `grantlog log upgrade`: " + c.cause + " came with format 2, and the log is at format 1"
		if refusal, ok := errors.AsType[*domain.Refusal](err); !ok || refusal.Description != want || !errors.Is(err, domain.ErrNeedsUpgrade) {
			t.Errorf("appending %+v ended with %v", c.event, err)
		}
	}

	_, err = other.Append(t.Context(), Write{Stream: domain.ServerStream, Events: domain.Server{Format: 1}.RaiseFormat(), Actor: domain.Operator})
	rig.Check(t, err)
	for _, c := range later {
		rig.Check(t, j.checkFormat(t.Context(), Metadata{}, []domain.Event{c.event}))
	}
}
