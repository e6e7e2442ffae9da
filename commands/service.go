// Package commands holds the use cases, one a file. Each loads state, lets the
// domain decide, and appends.
package commands

import (
	"context"
	"errors"
	"net/http"
	"sync"
	"time"

	"github.com/google/uuid"
	"golang.org/x/sync/singleflight"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/database"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/internal/keys"
	"github.com/grantlog/grantlog/internal/passkey"
	"github.com/grantlog/grantlog/internal/scratch"
	"github.com/grantlog/grantlog/projections"
	"github.com/grantlog/grantlog/projections/core"
)

// Policy is the operator's choices.
type Policy struct {
	Issuer    string
	Lifetimes domain.Lifetimes
	Keys      domain.KeyPolicy
	// Mail says that links can be sent. Sign-up, reset and email changes need it.
	Mail          bool
	SignUpClosed  bool
	ReviewAllApps bool
	SecondFactor  domain.FactorRequirement
	// RecentSignIn is how long a sign-in allows sensitive changes.
	RecentSignIn time.Duration
	// OpenRegistration and ClientIDDocuments let apps register themselves.
	OpenRegistration, ClientIDDocuments bool
	// VisibilityWait is how long a command waits for the read models to show its event.
	VisibilityWait time.Duration
	// PasswordMemoryKiB is keys.Hasher's cost. No setting lowers it.
	PasswordMemoryKiB uint32
}

// SignUpOpen reports whether strangers can open accounts.
func (p Policy) SignUpOpen() bool { return p.Mail && !p.SignUpClosed }

// Service runs commands.
type Service struct {
	// Outbound fetches apps' key sets and metadata documents.
	Outbound    *http.Client
	fetching    singleflight.Group
	registering [64]sync.Mutex

	journal  *journal.Journal
	ring     *keys.Ring
	core     *core.Model
	scratch  *scratch.Store
	hasher   *keys.Hasher
	passkeys *passkey.Party
	recent   recentGrants
	policy   Policy
	clock    func() time.Time
}

// New returns a Service. The core projection must be running.
func New(j *journal.Journal, core *core.Model, notes *scratch.Store, policy Policy, clock func() time.Time) *Service {
	hasher := keys.NewHasher()
	hasher.MemoryKiB = policy.PasswordMemoryKiB
	return &Service{journal: j, ring: j.Ring(), core: core, scratch: notes, hasher: hasher, passkeys: passkey.New(policy.Issuer),
		recent: newRecentGrants(), policy: policy, clock: clock}
}

// Policy returns the operator's choices.
func (s *Service) Policy() Policy { return s.policy }

// now has the precision of stored times, so that state is the same before and
// after a trip through the log.
func (s *Service) now() time.Time { return s.clock().UTC().Truncate(time.Millisecond) }

// newStreamID rises with time, which keeps inserts at the end of an index.
func newStreamID() uuid.UUID { return uuid.Must(uuid.NewV7()) }

// ErrNotVisible means an event stands, but the read models do not show it yet.
var ErrNotVisible = errors.New("the change is stored, but not yet in effect everywhere")

// Unavailable reports whether an error is an outage or overload, which the
// same request may get past later. It is never a verdict on a token.
func Unavailable(err error) bool {
	for _, passing := range []error{
		ErrNotVisible, projections.ErrStale, eventlog.ErrUnavailable, eventlog.ErrConflict, keys.ErrBusy,
		context.DeadlineExceeded, context.Canceled,
		journal.ErrPersonErased, // The command lost a race with an erasure, which a repeat will see.
	} {
		if errors.Is(err, passing) {
			return true
		}
	}
	return database.Unavailable(err)
}
