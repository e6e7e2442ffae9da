package projections

import (
	"testing"
	"time"

	"github.com/grantlog/grantlog/internal/testkit/logtest/rig"
)

func TestProgressCountsFromTheLogsFirstEvent(t *testing.T) {
	rig.OnBothLogs(t, func(t *testing.T, open rig.Opener) {
		s := newScene(t, open)
		first := must(s.journal.ReadAll(t.Context(), 0, 1))[0].Position
		m := must(NewSet(s.pool, s.journal, time.Now, quiet).newMeter(t.Context(), 0))
		m.began = m.began.Add(-time.Hour)

		got := m.at(first+1, first+4)

		if hours := got.SecondsLeft / 3600; got.Percent != 25 || hours != 3 {
			t.Errorf("%d%% are done with %d hours left, want 25%% and 3", got.Percent, hours)
		}
	})
}
