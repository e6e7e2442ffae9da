package projections

import (
	"context"
	"fmt"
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
	// Counting says that the log's events are still being counted, so Percent and SecondsLeft are not known.
	Counting bool `json:"counting,omitzero"`
}

// Outlook says, for people, how long the rest will take.
func (p Progress) Outlook() string {
	if p.Counting {
		return "still counting what is left"
	}
	return fmt.Sprintf("%s left", time.Duration(p.SecondsLeft)*time.Second)
}

// meter measures one run.
type meter struct {
	census          *eventlog.Census
	began, reported time.Time
	events          int
}

// newMeter counts the log's events beside the run, until that is done or ctx ends.
func (s *Set) newMeter(ctx context.Context) (meter, error) {
	head, err := s.journal.Head(ctx)
	if err != nil {
		return meter{}, err
	}
	return meter{census: s.journal.TakeCensus(ctx, 0, head), began: time.Now()}, nil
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
	progress := Progress{Percent: 100, Events: m.events, PerSecond: int(float64(m.events) / spent)}
	if reached < head {
		_, ahead, counted := m.census.Split(reached)
		progress.Percent, _ = m.census.Percent(reached)
		progress.SecondsLeft, progress.Counting = int(spent*float64(ahead)/float64(max(m.events, 1))), !counted
	}
	return progress
}
