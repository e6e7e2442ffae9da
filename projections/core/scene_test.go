package core

import (
	"log/slog"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/internal/keys"
	"github.com/grantlog/grantlog/internal/testkit/logtest/rig"
	"github.com/grantlog/grantlog/internal/testkit/pgtest"
	"github.com/grantlog/grantlog/projections"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

var quiet = slog.New(slog.DiscardHandler)

// scene is a log and a database, with no projector yet.
type scene struct {
	*testing.T
	pool    *pgxpool.Pool
	log     *rig.Log
	journal *journal.Journal
	clock   *rig.Clock
}

func newScene(t *testing.T, open rig.Opener) *scene {
	s := &scene{T: t, pool: rig.Database(t), clock: &rig.Clock{}}
	s.log = open(t, s.pool)
	s.restart()
	return s
}

// restart forgets every cached key.
func (s *scene) restart() {
	s.journal = must(journal.Open(s.Context(), s.log, keys.MasterKey{}, s.clock.Now()))
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// write appends a second after the write before it.
func (s *scene) write(stream domain.Stream, events ...domain.Event) {
	s.clock.Advance(time.Second)
	earlier := must(s.log.ReadStream(s.Context(), string(stream), eventlog.NoStream))
	w := journal.Write{Stream: stream, Expected: eventlog.Revision(len(earlier) - 1), Events: events, At: s.clock.Now(), Actor: domain.System}
	if stream.Kind() == domain.UserKind {
		w.Person = stream.ID()
		must(s.journal.CreatePersonKey(s.Context(), w.Person))
	}
	must(s.journal.Append(s.Context(), w))
}

func (s *scene) newCore() *Model { return New(s.pool, s.journal, s.clock.Now, quiet) }

// project applies the rest of the log in batches of a size, as a follower would.
func (s *scene) project(size int) {
	projection := projections.New(s.pool, Definition())
	for {
		after := must(projection.Checkpoint(s.Context())).Position
		entries := must(s.journal.ReadAll(s.Context(), after, size))
		if len(entries) == 0 {
			return
		}
		rig.Check(s.T, projection.Apply(s.Context(), after, entries))
	}
}

// caughtUp returns a Core that is ready, with nothing running behind it.
func (s *scene) caughtUp() *Model {
	s.project(100)
	core := s.newCore()
	core.freshness.check(s.Context())
	rig.Check(s.T, core.Ready(s.Context()))
	return core
}

func (s *scene) exec(sql string) { must(s.pool.Exec(s.Context(), sql)) }

// cast is the ids of one story.
type cast struct{ user, session, app, grant uuid.UUID }

// story writes to every table of core. Its session lasts an hour, and its grant two.
func (s *scene) story(name string) cast {
	c := cast{uuid.New(), uuid.New(), uuid.New(), uuid.New()}
	parties, scopes, soon := domain.Parties{UserID: c.user, AppID: c.app}, domain.Scopes{"email"}, s.clock.Now().Add(time.Hour)
	s.write(domain.UserStream(c.user), domain.UserRegistered{UserID: c.user, Email: domain.Personal(name + "@example.com"), Name: `Zoë "O'Hara" \u0000`})
	s.write(domain.ReservationStream(domain.UniqueEmail, name), domain.Claimed{HolderID: c.user})
	s.write(domain.RolesStream, domain.RoleGranted{UserID: c.user, Role: domain.Auditor})
	s.write(domain.CatalogueStream, domain.ScopeDefined{Name: name})
	s.write(domain.RevocationStream(uuid.New()), domain.RevocationListed{GrantIDs: []uuid.UUID{c.grant}}, domain.RevocationOrdered{Grants: 1})
	s.write(domain.SessionStream(c.session), domain.SignedIn{UserID: c.user, SessionID: c.session, ExpiresAt: soon})
	s.write(domain.AppStream(c.app), domain.AppRegistered{AppID: c.app, ClientID: name, OwnerID: c.user, Status: domain.Approved})
	s.write(domain.ConsentStream(c.user, c.app), domain.ConsentGranted{UserID: c.user, AppID: c.app, Scopes: scopes})
	s.write(domain.GrantStream(c.grant), domain.CodeIssued{Parties: parties, SessionID: c.session, Scopes: scopes, ExpiresAt: soon},
		domain.CodeExchanged{Parties: parties, Issue: domain.Issue{AccessExpiresAt: soon, RefreshExpiresAt: soon.Add(time.Hour)}})
	return c
}
