// Package grants is OAuth itself: authorizing, issuing tokens, and taking them back.
package grants

import (
	"github.com/grantlog/grantlog/commands"
	"github.com/grantlog/grantlog/commands/failures"
	"github.com/grantlog/grantlog/commands/payers"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/internal/keys"
	"github.com/grantlog/grantlog/internal/proofs"
	"github.com/grantlog/grantlog/internal/scratch"
	"github.com/grantlog/grantlog/internal/throttle"
	"github.com/grantlog/grantlog/projections/core"
	"github.com/grantlog/grantlog/queries"
)

// Service runs the OAuth grants.
type Service struct {
	run      *commands.Runner
	journal  *journal.Journal
	ring     *keys.Ring
	core     *core.Model
	scratch  *scratch.Store
	limiter  *throttle.Limiter
	failures *failures.Recorder
	grants   *queries.Grants
	tokens   *queries.Tokens
	proofs   *proofs.Checker
	payers   *payers.Finder
	policy   Policy
	recent   recentGrants
}

// New returns a Service.
func New(run *commands.Runner, j *journal.Journal, model *core.Model, notes *scratch.Store, limiter *throttle.Limiter,
	recorder *failures.Recorder, grants *queries.Grants, tokens *queries.Tokens, checker *proofs.Checker, finder *payers.Finder, policy Policy) *Service {
	return &Service{run: run, journal: j, ring: j.Ring(), core: model, scratch: notes,
		limiter: limiter, failures: recorder, grants: grants, tokens: tokens, proofs: checker, payers: finder, policy: policy, recent: newRecentGrants()}
}

// Policy is the operator's choices about grants.
type Policy struct {
	Issuer       string
	Lifetimes    domain.Lifetimes
	SecondFactor domain.FactorRequirement
}
