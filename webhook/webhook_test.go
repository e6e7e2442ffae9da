package webhook_test

import (
	"encoding/json"
	"net/http"
	"os"
	"testing"
	"time"

	"github.com/grantlog/grantlog/webhook"
)

// The receivers in examples/webhook-receiver are held to the same vectors.
func TestVectors(t *testing.T) {
	raw, err := os.ReadFile("testdata/vectors.json")
	if err != nil {
		t.Fatal(err)
	}
	var vectors []struct {
		Name, Secret, Body string
		Valid              bool
		Now                int64
		Headers            map[string]string
	}
	if err := json.Unmarshal(raw, &vectors); err != nil || len(vectors) == 0 {
		t.Fatalf("read %d vectors: %v", len(vectors), err)
	}
	for _, v := range vectors {
		t.Run(v.Name, func(t *testing.T) {
			header := http.Header{}
			for name, value := range v.Headers {
				header.Set(name, value)
			}
			event, err := webhook.Verify(v.Secret, header, []byte(v.Body), time.Unix(v.Now, 0))
			if (err == nil) != v.Valid {
				t.Fatalf("error = %v, want valid = %t", err, v.Valid)
			}
			if !v.Valid {
				if event.ID != "" || event.Name != "" {
					t.Errorf("a refused delivery gave %+v", event)
				}
				return
			}
			if again, _ := json.Marshal(event); string(again) != v.Body || event.ID != v.Headers["webhook-id"] {
				t.Errorf("got delivery %s with %s, want %s", event.ID, again, v.Body)
			}
		})
	}
}
