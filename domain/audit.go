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
)

var auditEvents = []Event{LogSealed{}}

// SealStream holds the seal with this number, from 1. A stream for each lets
// the newest be found without reading the rest.
func SealStream(number int64) Stream { return stream("seal", strconv.FormatInt(number, 10)) }
