package cli

import (
	"testing"

	"github.com/grantlog/grantlog/internal/eventlog"
)

func TestALongReadSaysOnlyWhatIsKnown(t *testing.T) {
	last := eventlog.Record{Event: eventlog.Event{Type: "UserErased", Data: []byte(`{}`), Metadata: []byte(`{"v":1,"time":"2030-03-01T09:00:00Z"}`)}}
	for want, covered := range map[string]eventlog.Covered{
		"read 7 events":                             {Events: 7},
		"read 7 events, 25%":                        {Events: 7, Share: 0.25},
		"read 7 events, up to 2030-03-01T09:00:00Z": {Events: 7, Last: last},
	} {
		if got := describeCovered(covered); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
