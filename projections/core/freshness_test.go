package core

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
	"github.com/grantlog/grantlog/projections"
)

// wantAnswer queries just after the check that a running Core makes each second.
func (s *scene) wantAnswer(core *Model, when string, want error) {
	s.Helper()
	core.freshness.check(s.Context())
	s.wantAnswerAtOnce(core, when, want)
}

func (s *scene) wantAnswerAtOnce(core *Model, when string, want error) {
	s.Helper()
	if _, _, err := core.Grant(s.Context(), uuid.New()); !errors.Is(err, want) {
		s.Errorf("%s: got error %v, want %v", when, err, want)
	}
}

func TestStaleFailsClosed(t *testing.T) {
	t.Parallel()
	s := newScene(t, rig.Embedded)
	revoke := func() { s.write(domain.ServerStream, domain.EveryoneSignedOut{}) }
	s.wantAnswer(s.newCore(), "with no tables", projections.ErrStale)
	s.project(100)
	revoke()
	core := s.newCore()
	s.wantAnswerAtOnce(core, "before the first check", projections.ErrStale)
	s.wantAnswer(core, "one event behind at start", projections.ErrStale)
	s.project(100)
	s.wantAnswer(core, "caught up", nil)

	s.clock.Advance(time.Hour)
	s.wantAnswer(core, "after a quiet hour", nil)
	revoke()
	s.wantAnswer(core, "just behind", nil)
	s.clock.Advance(maxLag)
	s.wantAnswer(core, "30 s behind", nil)
	s.clock.Advance(time.Millisecond)
	s.wantAnswer(core, "over 30 s behind", projections.ErrStale)
	s.project(100)
	s.wantAnswer(core, "caught up again", nil)

	s.log.Down.Store(true)
	s.clock.Advance(time.Hour)
	s.wantAnswer(core, "with the log down", nil)
	s.wantAnswer(s.newCore(), "starting with the log down", projections.ErrStale)
	s.log.Down.Store(false)

	pgtest.Drop(t, s.pool, `DROP SCHEMA `+Schema+` CASCADE`)
	s.wantAnswerAtOnce(core, "with the schema dropped", projections.ErrStale)
	s.project(100)
	revoke()
	s.wantAnswerAtOnce(core, "rebuilt only as far as before", projections.ErrStale)
	s.wantAnswer(core, "rebuilt, but one event behind", projections.ErrStale)
	s.project(100)
	s.wantAnswer(core, "rebuilt", nil)

	s.exec(`UPDATE ` + Schema + `.checkpoint SET position = 0, event_id = '` + uuid.Nil.String() + `'`)
	s.wantAnswerAtOnce(core, "on a copy that is further back", projections.ErrStale)
}

func TestANodeOnAnotherLogIsNeverReady(t *testing.T) {
	rig.OnBothLogs(t, func(t *testing.T, open rig.Opener) {
		home, other := newScene(t, open), newScene(t, open)
		home.project(100)
		other.story("ada") // Its head is past the checkpoint.
		core := New(home.pool, other.journal, home.clock.Now, quiet)
		home.wantAnswer(core, "at start", projections.ErrStale)
		if core.freshness.requirement() != nil {
			t.Error("the node would be ready once the checkpoint moved")
		}

		other.project(100)
		core = New(other.pool, home.journal, home.clock.Now, quiet)
		home.wantAnswer(core, "on a shorter log", projections.ErrStale)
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
		if !errors.Is(err, projections.ErrStale) && (err != nil || !user.Exists()) {
			t.Fatalf("got %+v with error %v, want Ada or no answer", user, err)
		}
		return err == nil
	}
	rig.Eventually(t, "it has built its tables", answers)
	pgtest.Drop(t, s.pool, `DROP SCHEMA `+Schema+` CASCADE`)
	rig.Eventually(t, "it has built them again", answers)

	must(s.log.Append(ctx, "future", eventlog.NoStream, eventlog.Event{ID: uuid.New(), Type: "EverythingRevoked"}))
	if err := <-stopped; !errors.Is(err, journal.ErrUnreadable) {
		t.Errorf("Run ended with error %v", err)
	}
	s.wantAnswerAtOnce(core, "after an event that it cannot read", projections.ErrStale)
}

func TestAStartingNodeKnowsWhatCoreLacks(t *testing.T) {
	t.Parallel()
	s, ctx := newScene(t, rig.Embedded), t.Context()
	s.project(100)
	found := must(s.journal.Head(ctx))
	s.story("ada")
	core := s.newCore()
	progress := func() []eventlog.Position {
		core.freshness.check(ctx)
		reached, needed := core.Progress()
		return []eventlog.Position{reached, needed}
	}
	head := must(s.journal.Head(ctx))

	wantSame(t, "the progress at first", progress(), []eventlog.Position{found, head})
	s.project(100)
	wantSame(t, "the progress at last", progress(), []eventlog.Position{head, head})
}
