package access

import (
	"math/rand/v2"
	"reflect"
	"strconv"
	"testing"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/journal"
)

// Each event of a history is checked against every token that is kept.
func TestRefreshingDoesNotLengthenTheListOfTokens(t *testing.T) {
	var s state
	entry := journal.Entry{Stream: domain.GrantStream(uuid.New())}
	entry.Time = time.Date(2030, time.March, 1, 9, 0, 0, 0, time.UTC)
	longest := entry.Time.Add(time.Hour)
	for i := range 100 {
		issue := domain.Issue{AccessExpiresAt: longest.Add(-time.Duration(i) * time.Second)}
		entry.Event = domain.RefreshRotated{Issue: issue, Generation: int64(i + 2), Scopes: domain.Scopes{[]string{"email", "profile"}[i%2]}}
		s.apply(entry)
	}
	if len(s.tokens) != 2 || !s.tokens[0].until.Equal(longest) {
		t.Errorf("want the longest-lived token of each scope, got %+v", s.tokens)
	}
}

func TestATimelineAgreesWithAFoldFromTheStart(t *testing.T) {
	random, start := rand.New(rand.NewPCG(1, 2)), time.Date(2030, time.March, 1, 9, 0, 0, 0, time.UTC)
	h := history{entries: make([]journal.Entry, 200)}
	for i := range h.entries {
		e := &h.entries[i]
		e.Stream, e.Time = domain.GrantStream(uuid.Nil), start.Add(time.Duration(10*i+random.IntN(25))*time.Second) // Some are out of order.
		e.Event = domain.RefreshRotated{Generation: int64(i), Scopes: domain.Scopes{strconv.Itoa(i)}, Issue: domain.Issue{AccessExpiresAt: start.Add(time.Hour)}}
	}
	past := h.timeline()
	for _, e := range h.entries {
		if got, want := past.at(e.Time), h.stateAt(e.Time); !reflect.DeepEqual(got, want) {
			t.Fatalf("at %v it has %d tokens, want %d", e.Time, len(got.tokens), len(want.tokens))
		}
	}
}
