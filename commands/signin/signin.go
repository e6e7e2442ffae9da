// Package signin starts and ends sessions.
package signin

import (
	"time"

	"github.com/grantlog/grantlog/commands"
	"github.com/grantlog/grantlog/commands/credentials"
	"github.com/grantlog/grantlog/commands/unique"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/internal/keys"
	"github.com/grantlog/grantlog/internal/scratch"
	"github.com/grantlog/grantlog/internal/throttle"
	"github.com/grantlog/grantlog/projections/core"
)

// Service signs users in and out.
type Service struct {
	run             *commands.Runner
	journal         *journal.Journal
	ring            *keys.Ring
	core            *core.Model
	scratch         *scratch.Store
	limiter         *throttle.Limiter
	credentials     *credentials.Service
	unique          *unique.Reservations
	secondFactor    domain.FactorRequirement
	sessionLifetime time.Duration
}

// New returns a Service.
func New(run *commands.Runner, j *journal.Journal, model *core.Model, notes *scratch.Store, limiter *throttle.Limiter,
	secrets *credentials.Service, reservations *unique.Reservations, secondFactor domain.FactorRequirement, sessionLifetime time.Duration) *Service {
	return &Service{run: run, journal: j, ring: j.Ring(), core: model,
		scratch: notes, limiter: limiter, credentials: secrets, unique: reservations, secondFactor: secondFactor, sessionLifetime: sessionLifetime}
}
