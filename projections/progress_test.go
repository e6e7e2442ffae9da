package projections

import (
	"testing"
	"time"

	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/eventlog/esdb"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/internal/testkit/esdbtest"
	"github.com/grantlog/grantlog/internal/testkit/logtest"
	"github.com/grantlog/grantlog/internal/testkit/logtest/rig"
)

func TestProgressCountsEventsHoweverFarPositionsJump(t *testing.T) {
	t.Parallel()
	store := esdbtest.Start(t, esdbtest.Options{})
	log := must(esdb.Open(store.URL(), "test."))
	t.Cleanup(log.Close)
	quarter := logtest.Append(t, log, "grant-a", eventlog.NoStream, 500)[499].Position
	store.Scavenge()
	head := logtest.Append(t, log, "grant-b", eventlog.NoStream, 1500)[1499].Position

	m := must(NewSet(nil, must(journal.ForReading(log, nil)), time.Now, quiet).newMeter(t.Context()))
	m.began = m.began.Add(-time.Hour)
	m.count(500)
	rig.Eventually(t, "the events are counted", func() bool { return !m.at(quarter, head).Counting })

	if got := m.at(quarter, head); got.Percent != 25 || got.SecondsLeft/3600 != 3 {
		t.Errorf("%d%% are done with %s, want 25%% and 3 hours", got.Percent, got.Outlook())
	}
}

func TestProgressGivesNoFigureBeforeTheEventsAreCounted(t *testing.T) {
	t.Parallel()
	log := rig.EventStore(t, nil)
	written := logtest.Append(t, log, "grant-a", eventlog.NoStream, 2)
	first, head := written[0].Position, written[1].Position
	log.Down.Store(true)
	m := meter{census: eventlog.TakeCensus(t.Context(), log, 0, head), began: time.Now()}

	status := Status{Rebuild: &RebuildStatus{Running: true, Progress: m.at(first, head)}}
	if got, want := status.Summary(), "rebuilding: 0 events/s, still counting what is left"; got != want {
		t.Errorf("the summary is %q, want %q", got, want)
	}
	log.Down.Store(false)
	rig.Eventually(t, "the count goes on after the outage", func() bool { return !m.at(first, head).Counting })
}
