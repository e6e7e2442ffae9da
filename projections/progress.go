package projections

import (
	"time"

	"github.com/grantlog/grantlog/internal/eventlog"
)

// Progress is how a replay is going.
type Progress struct {
	// Percent includes what an interrupted run did. The rest is about this run alone.
	Percent     int `json:"percent"`
	Events      int `json:"events"`
	PerSecond   int `json:"events_per_second"`
	SecondsLeft int `json:"seconds_left"`
}

// TimeLeft is SecondsLeft, for people.
func (p Progress) TimeLeft() time.Duration { return time.Duration(p.SecondsLeft) * time.Second }

// meter measures one run.
type meter struct {
	from            eventlog.Position
	began, reported time.Time
	events          int
}

func newMeter(from eventlog.Position) meter { return meter{from: from, began: time.Now()} }

// count adds events, and says whether it is time to report.
func (m *meter) count(events int) bool {
	m.events += events
	if time.Since(m.reported) < 250*time.Millisecond {
		return false
	}
	m.reported = time.Now()
	return true
}

func (m *meter) at(reached, head eventlog.Position) Progress {
	spent := time.Since(m.began).Seconds()
	return Progress{
		Percent: int(100 * (float64(reached) / float64(max(head, 1)))), Events: m.events, PerSecond: int(float64(m.events) / spent),
		SecondsLeft: int(spent * float64(head-reached) / float64(max(reached-m.from, 1))),
	}
}
