package domain

import "time"

// ErasureDelay is how long a user's own request waits, so that an intruder
// cannot destroy the evidence.
const ErasureDelay = 14 * 24 * time.Hour

type (
	// ErasureRequested is the user's own wish to be erased. Enabling the account withdraws it.
	ErasureRequested struct {
		DueAt time.Time `json:"due_at"`
	}
	// ErasureHeld keeps a user's request, present or future, from being carried out.
	ErasureHeld struct{}
	// ErasureReleased undoes ErasureHeld.
	ErasureReleased struct{}
)

var erasureEvents = []Event{ErasureRequested{}, ErasureHeld{}, ErasureReleased{}}

// Erasure is where a user's own request stands. DueAt is zero if there is none.
type Erasure struct {
	DueAt time.Time `json:"due_at,omitzero"`
	Held  bool      `json:"held,omitzero"`
}

func (e Erasure) evolve(event Event) Erasure {
	switch event := event.(type) {
	case ErasureRequested:
		e.DueAt = event.DueAt
	case UserEnabled:
		e.DueAt = time.Time{}
	case ErasureHeld:
		e.Held = true
	case ErasureReleased:
		e.Held = false
	}
	return e
}

// Due reports whether the request is to be carried out now.
func (e Erasure) Due(now time.Time) bool { return !e.DueAt.IsZero() && !e.Held && !now.Before(e.DueAt) }

// RequestErasure shuts the user out at once, and sets the day of their erasure.
func (u User) RequestErasure(now time.Time) ([]Event, error) {
	if !u.Active() {
		return nil, ErrDisabled
	}
	return []Event{ErasureRequested{DueAt: now.Add(ErasureDelay)}, UserDisabled{}}, nil
}

// HoldErasure places or lifts a hold. An admin's own Erase does not heed it.
func (u User) HoldErasure(held bool) ([]Event, error) {
	switch {
	case !u.Exists():
		return nil, ErrUserUnknown
	case u.Erasure.Held == held:
		return nil, nil
	case held:
		return one(ErasureHeld{}), nil
	}
	return one(ErasureReleased{}), nil
}

// EraseIfDue carries out the user's own request.
func (u User) EraseIfDue(now time.Time) ([]Event, error) {
	if !u.Erasure.Due(now) {
		return nil, nil
	}
	return u.Erase()
}
