// Package apps registers, changes and reviews apps, and keeps the scope catalogue.
package apps

import (
	"sync"

	"github.com/grantlog/grantlog/commands"
	"github.com/grantlog/grantlog/commands/unique"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/internal/keys"
	"github.com/grantlog/grantlog/internal/outbound"
	"github.com/grantlog/grantlog/internal/scratch"
	"github.com/grantlog/grantlog/internal/throttle"
	"github.com/grantlog/grantlog/projections/core"
)

// Service changes apps and scopes.
type Service struct {
	run     *commands.Runner
	journal *journal.Journal
	ring    *keys.Ring
	core    *core.Model
	scratch *scratch.Store
	limiter *throttle.Limiter
	unique  *unique.Reservations
	fetcher *outbound.Fetcher
	policy  Policy

	// registering has one developer's registrations take turns.
	registering [64]sync.Mutex
}

// New returns a Service.
func New(run *commands.Runner, j *journal.Journal, model *core.Model, notes *scratch.Store,
	limiter *throttle.Limiter, reservations *unique.Reservations, fetcher *outbound.Fetcher, policy Policy) *Service {
	return &Service{run: run, journal: j, ring: j.Ring(), core: model,
		scratch: notes, limiter: limiter, unique: reservations, fetcher: fetcher, policy: policy}
}

// Policy is the operator's choices about apps.
type Policy struct{ ReviewAllApps, ClientIDDocuments bool }
