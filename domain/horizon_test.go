package domain

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"
)

// The kinds are read from the source, so that a new one cannot be forgotten here either.
func TestEveryKindOfStreamDeclaresItsLifespan(t *testing.T) {
	var source string
	files, _ := filepath.Glob("*.go")
	for _, name := range files {
		if text, _ := os.ReadFile(name); !strings.HasSuffix(name, "_test.go") {
			source += string(text)
		}
	}
	uses := regexp.MustCompile(`(?:return stream\(|Stream +Stream = )("?\w+"?)`).FindAllStringSubmatch(source, -1)
	for _, use := range uses {
		kind := use[1]
		if constant := regexp.MustCompile(`\b` + kind + ` += ("\w+")`).FindStringSubmatch(source); constant != nil {
			kind = constant[1]
		}
		if Stream(strings.Trim(kind, `"`)).Lifespan() == 0 {
			t.Errorf("streams of the kind %s are not in lifespans", kind)
		}
	}
	if len(uses) != len(lifespans) {
		t.Errorf("the source makes %d kinds of stream, and lifespans has %d", len(uses), len(lifespans))
	}
}

func TestAnEndedGrantIsKeptOnlyWhileARequestCouldBeginItAgain(t *testing.T) {
	at, id := time.Unix(1e9, 0), uuid.Must(uuid.NewV7())
	live := Grant{}.Evolve(CodeIssued{ExpiresAt: at.Add(time.Minute)}, at)
	ended := live.Evolve(GrantRevoked{}, at)
	for name, c := range map[string][2]time.Time{
		"live":     {live.KeptUntil(id), at.Add(time.Minute)},
		"ended":    {ended.KeptUntil(id), {}},
		"reserved": {ended.KeptUntil(ReservedGrantID(id)), at.Add(24 * time.Hour)},
	} {
		if !c[0].Equal(c[1]) {
			t.Errorf("a %s grant is kept until %s, want %s", name, c[0], c[1])
		}
	}
}

func TestAnEndpointsSnapshotGivesWayToWhatRacedWithIt(t *testing.T) {
	at := time.Unix(1e9, 0)
	paused := Endpoint{URLHash: "a", TriedAt: at, Health: Health{FailingSince: at, Paused: true}}
	snapshot := paused.CarryForward(at)[0]
	for name, c := range map[string]struct {
		before Endpoint
		paused bool
	}{
		"rebuilt":  {Endpoint{URLHash: "a"}, true},
		"requeued": {paused.Evolve(FailedWebhooksRequeued{}, at.Add(time.Second)), false},
		"moved":    {Endpoint{URLHash: "b"}, false},
	} {
		after := c.before.Evolve(snapshot, at.Add(time.Minute))
		if after.Paused != c.paused || after.CarriedAt.IsZero() == c.paused {
			t.Errorf("%s: the endpoint is %+v", name, after)
		}
	}
}
