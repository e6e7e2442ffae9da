package projections

import (
	"errors"
	"testing"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/internal/testkit/logtest/rig"
	"github.com/grantlog/grantlog/internal/testkit/pgtest"
)

// wantAnswer queries just after the check that a running Core makes each second.
func (s *scene) wantAnswer(core *Core, when string, want error) {
	s.Helper()
	core.freshness.check(s.Context())
	s.wantAnswerAtOnce(core, when, want)
}

func (s *scene) wantAnswerAtOnce(core *Core, when string, want error) {
	s.Helper()
	if _, _, err := core.Grant(s.Context(), uuid.New()); !errors.Is(err, want) {
		s.Errorf("%s: got error %v, want %v", when, err, want)
	}
}

func TestStaleFailsClosed(t *testing.T) {
	t.Parallel()
	s := newScene(t, rig.Embedded)
	revoke := func() { s.write(domain.ServerStream, domain.EveryoneSignedOut{}) }
	s.wantAnswer(s.newCore(), "with no tables", ErrStale)
	s.project(100)
	revoke()
	core := s.newCore()
	s.wantAnswerAtOnce(core, "before the first check", ErrStale)
	s.wantAnswer(core, "one event behind at start", ErrStale)
	s.project(100)
	s.wantAnswer(core, "caught up", nil)

	s.clock.Advance(time.Hour)
	s.wantAnswer(core, "after a quiet hour", nil)
	revoke()
	s.wantAnswer(core, "just behind", nil)
	s.clock.Advance(maxLag)
	s.wantAnswer(core, "30 s behind", nil)
	s.clock.Advance(time.Millisecond)
	s.wantAnswer(core, "over 30 s behind", ErrStale)
	s.project(100)
	s.wantAnswer(core, "caught up again", nil)

	s.log.Down.Store(true)
	s.clock.Advance(time.Hour)
	s.wantAnswer(core, "with the log down", nil)
	s.wantAnswer(s.newCore(), "starting with the log down", ErrStale)
	s.log.Down.Store(false)

	pgtest.Drop(t, s.pool, `DROP SCHEMA `+CoreSchema+` CASCADE`)
	s.wantAnswerAtOnce(core, "with the schema dropped", ErrStale)
	s.project(100)
	revoke()
	s.wantAnswerAtOnce(core, "rebuilt only as far as before", ErrStale)
	s.wantAnswer(core, "rebuilt, but one event behind", ErrStale)
	s.project(100)
	s.wantAnswer(core, "rebuilt", nil)

	s.exec(`UPDATE ` + CoreSchema + `.checkpoint SET position = 0, event_id = '` + uuid.Nil.String() + `'`)
	s.wantAnswerAtOnce(core, "on a copy that is further back", ErrStale)
}

func TestANodeOnAnotherLogIsNeverReady(t *testing.T) {
	rig.OnBothLogs(t, func(t *testing.T, open rig.Opener) {
		home, other := newScene(t, open), newScene(t, open)
		home.project(100)
		other.story("ada") // Its head is past the checkpoint.
		core := NewCore(home.pool, other.journal, home.clock.Now, quiet)
		home.wantAnswer(core, "at start", ErrStale)
		if core.freshness.promise() != nil {
			t.Error("the node would be ready once the checkpoint moved")
		}

		other.project(100)
		core = NewCore(other.pool, home.journal, home.clock.Now, quiet)
		home.wantAnswer(core, "on a shorter log", ErrStale)
		if err := core.Run(t.Context()); !errors.Is(err, eventlog.ErrCheckpointLost) {
			t.Errorf("Run ended with error %v", err)
		}
	})
}

func TestARunningCore(t *testing.T) {
	t.Parallel()
	s, ctx := newScene(t, rig.Embedded), t.Context()
	ada, core := s.story("ada"), s.newCore()
	stopped := make(chan error, 1)
	go func() { stopped <- core.Run(ctx) }()
	answers := func() bool {
		user, err := core.User(ctx, ada.user)
		if !errors.Is(err, ErrStale) && (err != nil || !user.Exists()) {
			t.Fatalf("got %+v with error %v, want Ada or no answer", user, err)
		}
		return err == nil
	}
	rig.Eventually(t, "it has built its tables", answers)
	pgtest.Drop(t, s.pool, `DROP SCHEMA `+CoreSchema+` CASCADE`)
	rig.Eventually(t, "it has built them again", answers)

	must(s.log.Append(ctx, "future", eventlog.NoStream, eventlog.Event{ID: uuid.New(), Type: "EverythingRevoked"}))
	if err := <-stopped; !errors.Is(err, journal.ErrUnreadable) {
		t.Errorf("Run ended with error %v", err)
	}
	s.wantAnswerAtOnce(core, "after an event that it cannot read", ErrStale)
}
