package esdb_test

import (
	"context"
	"strings"
	"testing"

	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/testkit/esdbtest"
	"github.com/grantlog/grantlog/internal/testkit/logtest"
)

func TestEveryKindOfURLLeadsToTheLeader(t *testing.T) {
	t.Parallel()
	double, leader := start(t, esdbtest.Options{Nodes: 3, Secure: true})
	written := logtest.Append(t, leader, "grant-a", eventlog.NoStream, 1)
	follower := double.URLFor(esdbtest.Admin, double.Nodes[1])
	double.Nodes[2].Cut()

	for name, url := range map[string]string{
		"a follower":                 follower,
		"discovery":                  strings.Replace(follower, "esdb://", "esdb+discover://", 1),
		"seeds, one of them dead":    double.URL(),
		"a preference for followers": double.URL() + "&nodePreference=follower",
	} {
		log := open(t, url, testPrefix)
		together(16, func(int) {
			if head, err := log.Head(t.Context()); err != nil || head != written[0].Position {
				t.Errorf("%s: head %d and error %v, want %d", name, head, err, written[0].Position)
			}
		})
	}
}

func TestAReaderFailsOver(t *testing.T) {
	t.Parallel()
	double, reader := start(t, esdbtest.Options{Nodes: 3})
	logtest.WantHead(t, reader, 0)

	double.Nodes[0].Cut()
	double.Elect(double.Nodes[1])
	written := logtest.Append(t, open(t, double.URL(), testPrefix), "grant-a", eventlog.NoStream, 1)
	logtest.WantRecords(t, logtest.ReadAll(t, reader, 10), written)
}

func TestNobodyStaysWithADeposedLeader(t *testing.T) {
	t.Parallel()
	double, reader := start(t, esdbtest.Options{Nodes: 3})
	writer := open(t, double.URL(), testPrefix)
	logtest.Append(t, writer, "grant-a", eventlog.NoStream, 1)
	logtest.ReadAll(t, reader, 10)
	subscription := logtest.Subscribe(t, open(t, double.URL(), testPrefix), eventlog.Checkpoint{})
	logtest.Receive(t, subscription, 1)

	double.Elect(double.Nodes[2])
	written := logtest.Append(t, writer, "grant-a", 0, 1)
	together(16, func(int) {
		if records, err := reader.ReadStream(t.Context(), "grant-a", 0); err != nil || len(records) != 1 {
			t.Errorf("read %d new events, error %v", len(records), err)
		}
	})
	logtest.WantRecords(t, logtest.Receive(t, subscription, 1), written)
}

func TestAFrozenLeaderIsLeftForItsSuccessor(t *testing.T) {
	t.Parallel()
	double := esdbtest.Start(t, esdbtest.Options{Nodes: 2})
	log := open(t, double.URLFor(nil, double.Nodes[1]), testPrefix)
	logtest.WantHead(t, log, 0)

	double.Nodes[0].Stall()
	double.Elect(double.Nodes[1])
	events := logtest.Events(1)
	err := logtest.UntilAvailable(t.Context(), func(ctx context.Context) error {
		_, err := log.Append(ctx, "grant-a", eventlog.NoStream, events...)
		return err
	})
	logtest.WantError(t, "append after the failover", err, nil)
}
