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
	// ErasureHeld keeps a user's request, present or future, from being carried out. It also keeps
	// an unverified account from being erased when someone else takes its address.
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

// ErasureDueAt is when the user's own request is to be carried out. There is no
// such time without a request, during a hold, or once the erasure has begun.
func (u User) ErasureDueAt() (_ time.Time, scheduled bool) {
	return u.Erasure.DueAt, u.Exists() && !u.Erasure.DueAt.IsZero() && !u.Erasure.Held
}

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
	if dueAt, scheduled := u.ErasureDueAt(); !scheduled || now.Before(dueAt) {
		return nil, nil
	}
	return u.Erase()
}
