package esdb_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/eventlog/esdb"
	"github.com/grantlog/grantlog/internal/testkit/esdbtest"
	"github.com/grantlog/grantlog/internal/testkit/logtest"
)

func start(t *testing.T, options esdbtest.Options) (*esdbtest.Double, *esdb.Log) {
	t.Helper()
	double := esdbtest.Start(t, options)
	return double, open(t, double.URL(), testPrefix)
}

// eventually waits for something that nothing announces.
func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

// together runs n callers at once and waits for them all.
func together(n int, caller func(i int)) {
	var callers sync.WaitGroup
	for i := range n {
		callers.Go(func() { caller(i) })
	}
	callers.Wait()
}

func TestAnOutageStrandsNoCallerAndStartsNoStorm(t *testing.T) {
	t.Parallel()
	double, log := start(t, esdbtest.Options{})
	node := double.Nodes[0]
	written := logtest.Append(t, log, "grant-a", eventlog.NoStream, 1)

	const callers, callsEach = 50, 4
	node.Cut()
	together(callers, func(int) {
		for range callsEach {
			_, err := log.Append(t.Context(), "grant-a", 0, logtest.Events(1)...)
			logtest.WantError(t, "append during the outage", err, eventlog.ErrUnavailable)
		}
	})
	if dials := node.Accepted(); dials > callers {
		t.Errorf("%d calls made %d connections", callers*callsEach, dials)
	}

	node.Restore()
	logtest.WantRecords(t, logtest.ReadAll(t, log, 10), written)
}

func TestTheServerMayStartAfterTheLog(t *testing.T) {
	t.Parallel()
	double, log := start(t, esdbtest.Options{})
	double.Nodes[0].Cut()
	_, err := log.Head(t.Context())
	logtest.WantError(t, "before the server starts", err, eventlog.ErrUnavailable)
	double.Nodes[0].Restore()
	logtest.WantHead(t, log, 0)
}

func TestAContextEndsTheWaitForDiscovery(t *testing.T) {
	t.Parallel()
	double, log := start(t, esdbtest.Options{})
	double.Nodes[0].Stall()
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	together(20, func(int) {
		_, err := log.Head(ctx)
		logtest.WantError(t, "wait for discovery", err, context.DeadlineExceeded)
	})
}

func TestReconnectingLeaksNoConnection(t *testing.T) {
	t.Parallel()
	double, log := start(t, esdbtest.Options{})
	node := double.Nodes[0]
	for round := range 4 {
		double.Inject(esdbtest.LostAnswer)
		logtest.Append(t, log, fmt.Sprint("grant-", round), eventlog.NoStream, 1)
		// Unlike a lost answer, this leaves the old socket for the adapter to close.
		double.Inject(esdbtest.StrayMessage)
		logtest.ReadAll(t, log, 10)
	}
	eventually(t, "one connection is left", func() bool { return node.Connections() == 1 })
	log.Close()
	eventually(t, "no connection is left", func() bool { return node.Connections() == 0 })
}

func TestAbandonedReadsAreClosed(t *testing.T) {
	t.Parallel()
	double, log := start(t, esdbtest.Options{})
	logtest.Append(t, log, "grant-a", eventlog.NoStream, 2000)
	subscription := log.Subscribe(eventlog.Checkpoint{})
	logtest.Receive(t, subscription, 1)
	subscription.Close()
	for range 5 {
		ctx, cancel := context.WithTimeout(t.Context(), time.Millisecond)
		_, _ = log.ReadStream(ctx, "grant-a", eventlog.NoStream)
		cancel()
	}
	eventually(t, "the server has no read open", func() bool { return double.OpenReads() == 0 })
}

func TestClosingUnderTrafficDoesNotPanic(t *testing.T) {
	t.Parallel()
	double := esdbtest.Start(t, esdbtest.Options{})
	for range 30 {
		log := open(t, double.URL(), testPrefix)
		together(16, func(caller int) {
			var err error
			for calls := 0; err == nil; calls++ {
				if caller == 0 && calls == 2 {
					log.Close()
				}
				_, err = log.Head(t.Context())
			}
			logtest.WantError(t, "call a closing log", err, eventlog.ErrUnavailable)
		})
	}
}

func TestAnAppendOfUnknownOutcomeIsRepeated(t *testing.T) {
	t.Parallel()
	double, log := start(t, esdbtest.Options{})
	logtest.Append(t, log, "server", eventlog.NoStream, 1) // Or a fault would strike the origin's mark.
	for i, fault := range []esdbtest.Fault{esdbtest.LostAnswer, esdbtest.CommitTimeout} {
		double.Inject(fault)
		logtest.Append(t, log, fmt.Sprint("grant-", i), eventlog.NoStream, 2)
	}
	if double.PendingFaults() != 0 {
		t.Error("a fault did not strike")
	}

	double.Inject(slices.Repeat([]esdbtest.Fault{esdbtest.CommitTimeout}, 20)...)
	_, err := log.Append(t.Context(), "grant-stuck", eventlog.NoStream, logtest.Events(1)...)
	logtest.WantError(t, "append while commits keep timing out", err, eventlog.ErrUnavailable)
}

func TestAnAppendWithoutAPositionFails(t *testing.T) {
	t.Parallel()
	double, log := start(t, esdbtest.Options{})
	logtest.Append(t, log, "server", eventlog.NoStream, 1)
	double.Inject(esdbtest.NoPosition)
	_, err := log.Append(t.Context(), "grant-a", eventlog.NoStream, logtest.Events(1)...)
	if err == nil || errors.Is(err, eventlog.ErrUnavailable) || !strings.Contains(err.Error(), "expire") {
		t.Errorf("got error %v", err)
	}
}

func TestAnAilingServerLosesNoCheckpoint(t *testing.T) {
	t.Parallel()
	double, log := start(t, esdbtest.Options{})
	written := logtest.Append(t, log, "grant-a", eventlog.NoStream, 2)
	for failures := 1; failures <= 3; failures++ {
		double.Inject(slices.Repeat([]esdbtest.Fault{esdbtest.OpaqueError}, failures)...)
		logtest.WantRecords(t, logtest.Receive(t, logtest.Subscribe(t, log, written[0].Checkpoint()), 1), written[1:])
	}
}

func TestDroppedSubscriptionsHealButNotForEver(t *testing.T) {
	t.Parallel()
	double, log := start(t, esdbtest.Options{})
	written := logtest.Append(t, log, "grant-a", eventlog.NoStream, 1)
	double.Inject(esdbtest.InstantDrop, esdbtest.InstantDrop)
	logtest.WantRecords(t, logtest.Receive(t, logtest.Subscribe(t, log, eventlog.Checkpoint{}), 1), written)

	double.Inject(slices.Repeat([]esdbtest.Fault{esdbtest.InstantDrop}, 1000)...)
	_, err := logtest.Subscribe(t, log, eventlog.Checkpoint{}).Next(t.Context(), 1)
	logtest.WantError(t, "follow a server that drops every subscription", err, eventlog.ErrUnavailable)
}

func TestASlowConsumerMissesNothing(t *testing.T) {
	t.Parallel()
	_, log := start(t, esdbtest.Options{})
	written := logtest.Append(t, log, "grant-first", eventlog.NoStream, 1)
	subscription := logtest.Subscribe(t, log, eventlog.Checkpoint{})
	seen := logtest.Receive(t, subscription, 1)
	for i := range 6 {
		written = append(written, logtest.Append(t, log, fmt.Sprint("grant-", i), eventlog.NoStream, 500)...)
	}
	for len(seen) < len(written) {
		batch, err := subscription.Next(t.Context(), len(written))
		if err != nil || len(batch) > len(written)/2 {
			t.Fatalf("%d events were held in memory, error %v", len(batch), err)
		}
		seen = append(seen, batch...)
	}
	logtest.WantRecords(t, seen, written)
}

func TestARunningSubscriptionNoticesARestore(t *testing.T) {
	t.Parallel()
	double, log := start(t, esdbtest.Options{})
	restore := double.Backup()
	logtest.Append(t, log, "grant-a", eventlog.NoStream, 3)
	subscription := logtest.Subscribe(t, log, eventlog.Checkpoint{})
	logtest.Receive(t, subscription, 3)

	restore()
	err := logtest.UntilAvailable(t.Context(), func(ctx context.Context) error {
		_, err := subscription.Next(ctx, 10)
		return err
	})
	logtest.WantError(t, "follow a restored log", err, eventlog.ErrCheckpointLost)
}

// Long appends make the break come while the client is still sending, where the race detector can see it.
func TestConnectionsThatBreakMidAppendLoseNothingAndRaceWithNothing(t *testing.T) {
	t.Parallel()
	double, log := start(t, esdbtest.Options{})
	for round := range 5 {
		double.Inject(esdbtest.LostAnswer)
		together(16, func(i int) {
			for _, stream := range []string{fmt.Sprint("a-", round, "-", i), fmt.Sprint("b-", round, "-", i)} {
				events := logtest.Events(40)
				err := logtest.UntilAvailable(t.Context(), func(ctx context.Context) error {
					_, err := log.Append(ctx, stream, eventlog.NoStream, events...)
					return err
				})
				if err != nil {
					t.Errorf("append to %s: %v", stream, err)
				}
			}
		})
	}
	if stored := len(logtest.ReadAll(t, log, 1000)); stored != 5*16*2*40 {
		t.Errorf("%d events are stored", stored)
	}
}
