package projections

import (
	"context"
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
	// first is the log's first event, which in a shared store is far from position zero.
	first, from     eventlog.Position
	began, reported time.Time
	events          int
}

func (s *Set) newMeter(ctx context.Context, from eventlog.Position) (meter, error) {
	first, err := s.journal.First(ctx)
	return meter{first: first, from: max(first, from), began: time.Now()}, err
}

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
		Percent: int(100 * eventlog.Share(m.first, reached, head)), Events: m.events, PerSecond: int(float64(m.events) / spent),
		SecondsLeft: int(spent * float64(head-reached) / float64(max(reached-m.from, 1))),
	}
}
