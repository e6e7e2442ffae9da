package projections

import (
	"testing"
	"time"

	"github.com/grantlog/grantlog/internal/eventlog/logtest/rig"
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
