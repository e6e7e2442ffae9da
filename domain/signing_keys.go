package domain

import (
	"slices"
	"time"
)

// keySlack allows for clocks that differ, and for requests in flight at a rotation.
const keySlack = time.Hour

// SigningKey is one key's place in the schedule.
type SigningKey struct {
	ID        string    `json:"id"`
	SignsFrom time.Time `json:"signs_from,omitzero"`
	// KeptUntil is when its last token has expired. It is zero until the key has a successor.
	KeptUntil time.Time `json:"kept_until,omitzero"`
}

// Published reports whether the key verifies tokens.
func (k SigningKey) Published(now time.Time) bool {
	return k.KeptUntil.IsZero() || now.Before(k.KeptUntil)
}

// SigningKeys is the schedule, oldest first. It is never empty.
type SigningKeys []SigningKey

// Signer is the index of the key that signs.
func (s SigningKeys) Signer(now time.Time) int {
	i := len(s) - 1
	for i > 0 && s[i].SignsFrom.After(now) {
		i--
	}
	return i
}

// Rotate has a successor take over after the notice. That is the spare key,
// unless one is waiting already: then only its turn can come sooner.
func (s SigningKeys) Rotate(spare string, notice time.Duration, lifetimes Lifetimes, now time.Time) SigningKeys {
	next, from := s.published(now), now.Add(notice)
	if next.Signer(now) == len(next)-1 {
		next = append(next, SigningKey{ID: spare, SignsFrom: from})
	} else if next[len(next)-1].SignsFrom.Before(from) {
		return s
	}
	longest := max(lifetimes.AccessToken, maxAccessTokenSeconds*time.Second)
	next[len(next)-1].SignsFrom, next[len(next)-2].KeptUntil = from, from.Add(longest+keySlack)
	return next
}

// Withdraw drops keys at once, and with them every token that they signed. If
// the signer goes, the waiting key takes over now, or else the spare.
func (s SigningKeys) Withdraw(ids []string, spare string, now time.Time) SigningKeys {
	doomed := func(k SigningKey) bool { return slices.Contains(ids, k.ID) }
	if !slices.ContainsFunc(s, doomed) {
		return s
	}
	next := slices.DeleteFunc(s.published(now), doomed)
	if doomed(s[s.Signer(now)]) {
		if doomed(s[len(s)-1]) {
			next = append(next, SigningKey{ID: spare})
		}
		next[len(next)-1].SignsFrom = now
	}
	next[len(next)-1].KeptUntil = time.Time{}
	return next
}

// Has reports whether a key is in the schedule.
func (s SigningKeys) Has(id string) bool {
	return slices.ContainsFunc(s, func(k SigningKey) bool { return k.ID == id })
}

func (s SigningKeys) published(now time.Time) SigningKeys {
	return slices.DeleteFunc(slices.Clone(s), func(k SigningKey) bool { return !k.Published(now) })
}
