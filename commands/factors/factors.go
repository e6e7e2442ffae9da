// Package factors is second factors: adding, proving and removing authenticator
// apps, passkeys and recovery codes.
package factors

import (
	"github.com/grantlog/grantlog/commands"
	"github.com/grantlog/grantlog/commands/credentials"
	"github.com/grantlog/grantlog/commands/failures"
	"github.com/grantlog/grantlog/commands/signin"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/keys"
	"github.com/grantlog/grantlog/internal/passkey"
	"github.com/grantlog/grantlog/internal/scratch"
	"github.com/grantlog/grantlog/internal/throttle"
	"github.com/grantlog/grantlog/projections/core"
)

// Service manages and checks second factors.
type Service struct {
	run         *commands.Runner
	ring        *keys.Ring
	core        *core.Model
	scratch     *scratch.Store
	limiter     *throttle.Limiter
	failures    *failures.Recorder
	credentials *credentials.Service
	signIn      *signin.Service
	passkeys    *passkey.Party
	required    domain.FactorRequirement
}

// New returns a Service.
func New(run *commands.Runner, ring *keys.Ring, model *core.Model, notes *scratch.Store, limiter *throttle.Limiter,
	recorder *failures.Recorder, secrets *credentials.Service, signIn *signin.Service, passkeys *passkey.Party, required domain.FactorRequirement) *Service {
	return &Service{run: run, ring: ring, core: model, scratch: notes, limiter: limiter,
		failures: recorder, credentials: secrets, signIn: signIn, passkeys: passkeys, required: required}
}
