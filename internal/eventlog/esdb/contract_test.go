package esdb_test

import (
	"testing"
	"time"

	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/eventlog/esdb"
	"github.com/grantlog/grantlog/internal/testkit/esdbtest"
	"github.com/grantlog/grantlog/internal/testkit/logtest"
	"github.com/grantlog/grantlog/internal/testkit/relay"
)

// TestContract runs on the real server if GRANTLOG_TEST_EVENTSTORE_URL is set.
func TestContract(t *testing.T) {
	t.Parallel()
	logtest.Run(t, func(t *testing.T) logtest.Store {
		url, prefix := esdbtest.Store(t)
		return store{url: url, prefix: prefix}
	})
}

func TestContractOnASecureCluster(t *testing.T) {
	t.Parallel()
	logtest.Run(t, func(t *testing.T) logtest.Store {
		double := esdbtest.Start(t, esdbtest.Options{Nodes: 3, Secure: true})
		double.Elect(double.Nodes[1])
		return store{url: double.URL(), prefix: testPrefix, double: double}
	})
}

const testPrefix = "test."

type store struct {
	url, prefix string
	double      *esdbtest.Double
}

func (s store) Open(t *testing.T) eventlog.Log { return open(t, s.url, s.prefix) }

func (s store) OpenRelayed(t *testing.T) (eventlog.Log, *relay.Relay) {
	network, url := esdbtest.Relayed(t, s.url)
	return open(t, url, s.prefix), network
}

// SlowDownCommits leaves a server that may be real at its own pace.
func (s store) SlowDownCommits(*testing.T) {
	if s.double != nil {
		s.double.SlowDownCommits(30 * time.Millisecond)
	}
}

func open(t *testing.T, url, prefix string) *esdb.Log {
	t.Helper()
	log, err := esdb.Open(url, prefix)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(log.Close)
	return log
}
