//go:build releases

package releases_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/grantlog/grantlog/e2e/rig"
)

// names is a set of things that a release offers, each written so that a person can find it.
type names map[string]bool

func (n names) add(words ...string) { n[strings.Join(words, " ")] = true }

// wantKept fails the test for each name of the first release that today's build lacks.
func wantKept(t testing.TB, what string, first, now names) {
	t.Helper()
	if len(first) == 0 {
		t.Fatalf("found none of the first release's %s", what)
	}
	for _, name := range slices.Sorted(maps.Keys(first)) {
		if !now[name] {
			t.Errorf("gone from the %s: %s", what, name)
		}
	}
	t.Logf("%s: %d in the first release, %d today", what, len(first), len(now))
}

// addFields adds the path of each field in some JSON, and the type of each that is not null.
func (n names) addFields(t testing.TB, where, text string) {
	t.Helper()
	walkJSON(t, text, func(int) string { return "[]" }, func(path string, value any) {
		if n.add(where, path); value != nil {
			n.add(where, path, "as", fmt.Sprintf("%T", value))
		}
	})
}

// addValues adds each text, number and boolean in some JSON, with its path. index spells a place in a list.
func (n names) addValues(t testing.TB, where, text string, index func(int) string) {
	t.Helper()
	walkJSON(t, text, index, func(path string, value any) {
		switch value.(type) {
		case string, float64, bool:
			n.add(where, path, "=", fmt.Sprint(value))
		}
	})
}

// walkJSON visits every value in a run of JSON documents.
func walkJSON(t testing.TB, text string, index func(int) string, visit func(path string, value any)) {
	t.Helper()
	var walk func(path string, value any)
	walk = func(path string, value any) {
		visit(path, value)
		switch value := value.(type) {
		case rig.Object:
			for name, member := range value {
				walk(path+"."+name, member)
			}
		case []any:
			for i, item := range value {
				walk(path+index(i), item)
			}
		}
	}
	for decoder := json.NewDecoder(strings.NewReader(text)); decoder.More(); {
		var document any
		if err := decoder.Decode(&document); err != nil {
			t.Fatalf("%v in %.200s", err, text)
		}
		walk("$", document)
	}
}
