package domain

import (
	"strconv"
	"testing"
	"time"

	"pgregory.net/rapid"
)

// Whatever the operator does, the signer is published, and a key stays so for
// as long as a token of its can live, unless it was withdrawn.
func TestNoTokenOutlivesItsKey(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		at, schedule := time.Unix(1e9, 0), SigningKeys{{ID: "first"}}
		neededUntil := map[string]time.Time{}
		for step := range 30 {
			switch spare := strconv.Itoa(step); rapid.IntRange(0, 3).Draw(t, "action") {
			case 0:
				signer := schedule[schedule.Signer(at)].ID
				schedule = schedule.Rotate(spare, time.Hour, DefaultLifetimes, at)
				if schedule[schedule.Signer(at)].ID != signer {
					t.Fatalf("a key signs without notice: %v", schedule)
				}
			case 1:
				schedule = schedule.Rotate(spare, 0, DefaultLifetimes, at)
			case 2:
				id := rapid.SampledFrom(schedule).Draw(t, "withdrawn").ID
				delete(neededUntil, id)
				if schedule = schedule.Withdraw([]string{id}, spare, at); schedule.Has(id) {
					t.Fatalf("%s is still in %v", id, schedule)
				}
			case 3:
				at = at.Add(time.Duration(rapid.IntRange(1, 30*60).Draw(t, "minutes")) * time.Minute)
			}
			neededUntil[schedule[schedule.Signer(at)].ID] = at.Add(24 * time.Hour)
			for id, until := range neededUntil {
				if until.After(at) && !schedule.published(until).Has(id) {
					t.Fatalf("%s is needed until %s, but the schedule is %v", id, until, schedule)
				}
			}
		}
	})
}
