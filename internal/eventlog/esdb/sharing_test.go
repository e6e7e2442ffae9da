package esdb_test

import (
	"context"
	"errors"
	"testing"
	"time"

	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/testkit/esdbtest"
	"github.com/grantlog/grantlog/internal/testkit/logtest"
	"github.com/grantlog/grantlog/internal/testkit/logtest/rig"
)

func TestNestedPrefixesShareAStore(t *testing.T) {
	t.Parallel()
	url, prefix := esdbtest.Store(t)
	logs := []eventlog.Log{open(t, url, prefix), open(t, url, prefix+"inner.")}
	written := make([][]eventlog.Record, len(logs))
	for round := range 2 {
		for i, log := range logs {
			written[i] = append(written[i], logtest.Append(t, log, "grant-a", eventlog.Revision(40*round-1), 40)...)
		}
	}
	for i, log := range logs {
		logtest.WantRecords(t, logtest.ReadAll(t, log, 7), written[i])
		logtest.WantRecords(t, logtest.Receive(t, logtest.Subscribe(t, log, eventlog.Checkpoint{}), 80), written[i])
		logtest.WantHead(t, log, written[i][79].Position)
	}
	_, err := logtest.Subscribe(t, logs[0], written[1][0].Checkpoint()).Next(t.Context(), 1)
	logtest.WantError(t, "follow from the other log's checkpoint", err, eventlog.ErrCheckpointLost)
}

func TestHeadScansForeignEventsOnce(t *testing.T) {
	t.Parallel()
	double, log := start(t, esdbtest.Options{})
	neighbour := open(t, double.URL(), "neighbour.")
	head := logtest.Append(t, log, "grant-a", eventlog.NoStream, 1)[0].Position
	logtest.Append(t, neighbour, "busy", eventlog.NoStream, 1000)
	logtest.WantHead(t, log, head)
	logtest.Append(t, neighbour, "busy", 999, 10)

	before := double.EventsScanned()
	logtest.WantHead(t, log, head)
	logtest.WantHead(t, log, head)
	if scanned := double.EventsScanned() - before; scanned > 50 {
		t.Errorf("10 new foreign events cost a scan of %d", scanned)
	}
}

func TestHeadIsRightAfterInterruptedScans(t *testing.T) {
	t.Parallel()
	double, log := start(t, esdbtest.Options{})
	head := logtest.Append(t, log, "grant-a", eventlog.NoStream, 1)[0].Position
	logtest.Append(t, open(t, double.URL(), "neighbour."), "busy", eventlog.NoStream, 3000)

	for limit := 100 * time.Microsecond; ; limit *= 2 {
		ctx, cancel := context.WithTimeout(t.Context(), limit)
		got, err := log.Head(ctx)
		cancel()
		if !errors.Is(err, context.DeadlineExceeded) {
			if err != nil || got != head {
				t.Errorf("Head is %d with error %v, want %d", got, err, head)
			}
			return
		}
	}
}

func TestHeadForgetsWhatARestoreUndid(t *testing.T) {
	t.Parallel()
	double, log := start(t, esdbtest.Options{})
	neighbour := open(t, double.URL(), "next.")
	logtest.Append(t, neighbour, "grant-a", eventlog.NoStream, 1)
	survivor := logtest.Append(t, log, "grant-a", eventlog.NoStream, 1)[0]
	restore := double.Backup()
	lost := logtest.Append(t, log, "grant-b", eventlog.NoStream, 1)[0]
	before := logtest.Append(t, neighbour, "grant-c", eventlog.NoStream, 1)[0]
	logtest.WantHead(t, log, lost.Position)

	restore()
	logtest.Append(t, neighbour, "grant-b", eventlog.NoStream, 1)
	after := logtest.Append(t, neighbour, "grant-c", eventlog.NoStream, 1)[0]
	if after.Position != before.Position {
		t.Fatal("the test needs another event at the very position that was scanned last")
	}
	logtest.WantHead(t, log, survivor.Position)
}

func TestWhatTheStoreHeldBeforeTheLogIsScannedOnlyByItsFirstWriter(t *testing.T) {
	t.Parallel()
	double, writer := start(t, esdbtest.Options{})
	logtest.Append(t, open(t, double.URL(), "neighbour."), "busy", eventlog.NoStream, 1000)
	logtest.Append(t, writer, eventlog.ErasablePrefix+"a", eventlog.NoStream, 1)

	before, log := double.EventsScanned(), open(t, double.URL(), testPrefix)
	logtest.WantHead(t, log, 0)
	written := logtest.Append(t, log, "grant-a", eventlog.NoStream, 2)
	logtest.WantRecords(t, logtest.ReadAll(t, log, 7), written)
	logtest.WantRecords(t, logtest.Receive(t, logtest.Subscribe(t, log, eventlog.Checkpoint{}), 2), written)
	if scanned := double.EventsScanned() - before; scanned > 100 {
		t.Errorf("a log of 2 events cost a scan of %d", scanned)
	}
}

func TestALogCopiedWithoutItsOriginStaysWhole(t *testing.T) {
	t.Parallel()
	double, log := start(t, esdbtest.Options{})
	double.Plant(testPrefix + "grant-copied")
	logtest.Append(t, log, "grant-new", eventlog.NoStream, 1)

	all := logtest.ReadAll(t, log, 7)
	if len(all) != 2 || all[0].Stream != "grant-copied" {
		t.Fatalf("the log holds %v", all)
	}
	logtest.WantRecords(t, logtest.Receive(t, logtest.Subscribe(t, log, eventlog.Checkpoint{}), 2), all)
}

func TestANeighboursBurstDropsNoSubscription(t *testing.T) {
	t.Parallel()
	const burst = 3000
	double, log := start(t, esdbtest.Options{})
	neighbour := open(t, double.URL(), "neighbour.")
	logtest.Append(t, neighbour, "busy", eventlog.NoStream, 1)
	logtest.Append(t, log, "grant-a", eventlog.NoStream, 1)
	subscription := logtest.Subscribe(t, log, eventlog.Checkpoint{})
	logtest.Receive(t, subscription, 1)

	before := double.EventsScanned()
	_, err := neighbour.Append(t.Context(), "busy", 0, logtest.Events(burst)...)
	logtest.WantError(t, "append the burst", err, nil)
	written := logtest.Append(t, log, "grant-b", eventlog.NoStream, 1)
	logtest.WantRecords(t, logtest.Receive(t, subscription, 1), written)
	if scanned := double.EventsScanned() - before; scanned > burst+100 {
		t.Errorf("following past %d foreign events cost a scan of %d", burst, scanned)
	}
}

func TestACensusLeavesOutOthersEvents(t *testing.T) {
	t.Parallel()
	double, log := start(t, esdbtest.Options{})
	half := logtest.Append(t, log, "grant-a", eventlog.NoStream, 1000)[999].Position
	logtest.Append(t, open(t, double.URL(), "neighbour."), "busy", eventlog.NoStream, 4000)
	head := logtest.Append(t, log, "grant-b", eventlog.NoStream, 1000)[999].Position

	census := eventlog.TakeCensus(t.Context(), log, 0, head)
	rig.Eventually(t, "the events are counted", func() bool { _, counted := census.Percent(0); return counted })
	for at, want := range map[eventlog.Position]int{0: 0, half: 50, head: 100} {
		if got, _ := census.Percent(at); got != want {
			t.Errorf("position %d is at %d%%, want %d%%", at, got, want)
		}
	}
}
