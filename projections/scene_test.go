package projections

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
)

func TestMain(m *testing.M) { pgtest.Main(m) }

var quiet = slog.New(slog.DiscardHandler)

// scene is a log and a database, with no projector yet.
type scene struct {
	*testing.T
	pool    *pgxpool.Pool
	journal *journal.Journal
}

func newScene(t *testing.T, open rig.Opener) *scene {
	pool := rig.Database(t)
	return &scene{T: t, pool: pool, journal: must(journal.Open(t.Context(), open(t, pool), keys.MasterKey{}, time.Now()))}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// writeSome appends eight events, each to a stream of its own.
func (s *scene) writeSome() {
	for range 8 {
		must(s.journal.Append(s.Context(), journal.Write{Stream: domain.FailureStream(uuid.New()), Expected: eventlog.NoStream,
			Events: []domain.Event{domain.SignInFailed{}}, At: time.Now(), Actor: domain.Anonymous}))
	}
}

// run follows the log until the test ends.
func (s *scene) run(follower *journal.Follower) {
	stopped := make(chan error)
	go func() { stopped <- follower.Run(s.Context()) }()
	s.Cleanup(func() { rig.Check(s.T, <-stopped) })
}
