package jsonobject

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/grantlog/grantlog/internal/seq"
)

func TestAStreamedListIsWrittenAsAWholeOneWouldBe(t *testing.T) {
	type object struct {
		Name  string `json:"name"`
		Items []any  `json:"items"`
		Next  any    `json:"next"`
	}
	const name = `"items":[] "items": []`
	for _, indent := range []string{"", "  "} {
		for _, items := range [][]any{{}, {"<one>"}, {map[string]any{"items": []int{}, "more": []int{1, 2}}, 2}} {
			var got, want strings.Builder
			encoder := json.NewEncoder(&want)
			encoder.SetIndent("", indent)
			if err := encoder.Encode(object{Name: name, Items: items}); err != nil {
				t.Fatal(err)
			}
			if err := WriteWithList(&got, object{Name: name, Items: []any{}}, "items", seq.Of(items), indent); err != nil || got.String() != want.String() {
				t.Errorf("got %v and\n%swant\n%s", err, &got, &want)
			}
		}
	}
}
