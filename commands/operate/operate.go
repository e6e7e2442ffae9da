// Package operate is what an operator does to the installation as a whole.
package operate

import (
	"github.com/grantlog/grantlog/commands"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/internal/keys"
	"github.com/grantlog/grantlog/projections/core"
)

// Service changes the keys and the state of the server.
type Service struct {
	run       *commands.Runner
	journal   *journal.Journal
	ring      *keys.Ring
	core      *core.Model
	keys      domain.KeyPolicy
	lifetimes domain.Lifetimes
}

// New returns a Service.
func New(run *commands.Runner, j *journal.Journal, model *core.Model, schedule domain.KeyPolicy, lifetimes domain.Lifetimes) *Service {
	return &Service{run: run, journal: j, ring: j.Ring(), core: model, keys: schedule, lifetimes: lifetimes}
}

var serverTarget = commands.Target[domain.Server]{Stream: domain.ServerStream, Actor: domain.Operator}
