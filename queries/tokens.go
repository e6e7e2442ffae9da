// Package queries answers the questions that need more than a row: whether a
// token or a session counts, and what it may know. It appends no event.
package queries

import (
	"time"

	"github.com/grantlog/grantlog/internal/keys"
	"github.com/grantlog/grantlog/internal/proofs"
	"github.com/grantlog/grantlog/projections/core"
)

// Tokens checks the tokens that we issued.
type Tokens struct {
	core   *core.Model
	ring   *keys.Ring
	grants *Grants
	proofs *proofs.Checker
	issuer string
	now    func() time.Time
}

// NewTokens returns a Tokens.
func NewTokens(model *core.Model, ring *keys.Ring, grants *Grants, checker *proofs.Checker, issuer string, now func() time.Time) *Tokens {
	return &Tokens{core: model, ring: ring, grants: grants, proofs: checker, issuer: issuer, now: now}
}
