package projections

import (
	"testing"
	"time"

	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/testkit/logtest/rig"
)

func TestProgressCountsFromTheLogsFirstEvent(t *testing.T) {
	rig.OnBothLogs(t, func(t *testing.T, open rig.Opener) {
		s := newScene(t, open)
		first := must(s.journal.ReadAll(t.Context(), 0, 1))[0].Position
		m := must(NewSet(s.pool, s.journal, s.clock.Now, quiet).newMeter(t.Context(), 0))
		m.began = m.began.Add(-time.Hour)

		got := m.at(first+1, first+4)

		wantSame(t, "the percentage and the hours left", []int{got.Percent, got.SecondsLeft / 3600}, []int{25, 3})
	})
}

func TestAStartingNodeCountsProgressFromWhereItFoundCore(t *testing.T) {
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
	way := must(s.journal.Head(ctx)) - found

	wantSame(t, "the progress at first", progress(), []eventlog.Position{0, way})
	s.project(100)
	wantSame(t, "the progress at last", progress(), []eventlog.Position{way, way})
}
