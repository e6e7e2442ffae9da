package domain

import (
	"slices"
	"time"

	"github.com/google/uuid"
)

// ClaimKind is a name space in which a value has one holder.
type ClaimKind string

// A client_id and a user's sub share SubjectClaim, since a token's sub can be either.
const (
	EmailClaim    ClaimKind = "email"
	SubjectClaim  ClaimKind = "subject"
	GitHubClaim   ClaimKind = "github"
	UpstreamClaim ClaimKind = "upstream"
)

// Claimed reserves a value for the event that its holder appends next, at
// HolderRevision. A claim counts only while the holder's own stream shows the
// value, so a crash before that event, or a later change, needs no clean-up.
type Claimed struct {
	HolderID       uuid.UUID `json:"holder_id"`
	HolderRevision int64     `json:"holder_revision"`
	// ForUser tells an imported sub from a client_id.
	ForUser bool `json:"for_user,omitzero"`
}

var claimEvents = []Event{Claimed{}}

// Claim is the newest reservation of a value.
type Claim Claimed

// Evolve folds one event into the state.
func (c Claim) Evolve(event Event, _ time.Time) Claim {
	if e, ok := event.(Claimed); ok {
		return Claim(e)
	}
	return c
}

// Unique is a value that only one user can hold.
type Unique struct {
	Kind  ClaimKind
	Value string
}

// The refusals for a value that someone else holds.
var (
	ErrEmailTaken    = Refuse(Conflict, "another account has this email address")
	ErrGitHubTaken   = Refuse(Conflict, "this GitHub account is linked to another account")
	ErrUpstreamTaken = Refuse(Conflict, "the account you chose is linked to another account here")
	ErrClientIDTaken = Refuse(Conflict, "this client_id is or was in use")
)

// Holds reports whether the user has the value now.
func (u User) Holds(value Unique) bool {
	switch value.Kind {
	case GitHubClaim:
		return u.Exists() && string(u.GitHub.ID) == value.Value
	case UpstreamClaim:
		return u.Exists() && slices.ContainsFunc(u.Upstreams, func(l LinkedIdentity) bool { return string(l.Subject) == value.Value })
	}
	return u.Exists() && string(u.Email) == value.Value
}

// Vacate decides what must be appended to the stream of a claim's holder,
// which stands at revision, before someone else may claim the value.
func (u User) Vacate(value Unique, claim Claim, revision int64) ([]Event, error) {
	switch {
	case !u.Holds(value) && revision > claim.HolderRevision:
		return nil, nil
	case !u.Holds(value): // The holder's event may still be on its way: make it conflict.
		return one(ClaimOverruled{Kind: value.Kind}), nil
	case value.Kind == GitHubClaim:
		return nil, ErrGitHubTaken
	case value.Kind == UpstreamClaim:
		return nil, ErrUpstreamTaken
	case u.provisional():
		return one(UserErased{}), nil
	}
	return nil, ErrEmailTaken
}
