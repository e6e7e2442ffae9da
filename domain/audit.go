package domain

import (
	"strconv"
	"time"

	"github.com/google/uuid"
)

type (
	// LogSealed vouches for the events since those of the seal before it. Hashes,
	// the key and the signature are in hex.
	LogSealed struct {
		Number int64 `json:"number"`
		// Previous is the digest of the seal before, or empty for the first.
		Previous string `json:"previous,omitzero"`
		Events   int64  `json:"events"`
		// Hash is over the events' own hashes, in order. Mix is their XOR, which
		// only tells a reordering from a change.
		Hash string `json:"hash"`
		Mix  string `json:"mix"`
		// The last event is named without its position, which differs between logs.
		LastStream   Stream    `json:"last_stream"`
		LastRevision int64     `json:"last_revision"`
		LastID       uuid.UUID `json:"last_id"`
		SealedAt     time.Time `json:"sealed_at"`
		Key          string    `json:"key"`
		Signature    string    `json:"signature"`
	}
	// RevocationOrdered records that grants were picked from the audit trail to be
	// revoked. An address that picked them is personal, and so is not kept.
	RevocationOrdered struct {
		UserID    uuid.UUID `json:"user_id,omitzero"`
		AppID     uuid.UUID `json:"app_id,omitzero"`
		GrantID   uuid.UUID `json:"grant_id,omitzero"`
		Types     []string  `json:"types,omitempty"`
		ByAddress bool      `json:"by_address,omitzero"`
		Since     time.Time `json:"since,omitzero"`
		Until     time.Time `json:"until,omitzero"`
		Grants    int       `json:"grants"`
	}
)

var auditEvents = []Event{LogSealed{}, RevocationOrdered{}}

// SealStream holds the seal with this number, from 1. A stream for each lets
// the newest be found without reading the rest.
func SealStream(number int64) Stream { return stream("seal", strconv.FormatInt(number, 10)) }

// RevocationStream holds one RevocationOrdered.
func RevocationStream(id uuid.UUID) Stream { return stream("revocation", id.String()) }

// Revocable reports whether revoking the grant would take anything away.
func (g Grant) Revocable(s Standing, now time.Time) bool {
	return now.Before(g.NeededUntil) && g.Ending(s, now) == Live
}

// RevokeByOrder ends the grant on an admin's word. Repeating it changes nothing.
func (g Grant) RevokeByOrder() []Event {
	if !g.Exists() || g.Closed != Live {
		return nil
	}
	return one(GrantRevoked{Parties: g.Parties})
}
