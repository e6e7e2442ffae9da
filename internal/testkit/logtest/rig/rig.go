// Package rig sets the scene for tests of the code above the log: an empty
// database, a log that fails on demand, and a clock that moves only when told.
package rig

import (
	"sync/atomic"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/grantlog/grantlog/internal/database"
	"github.com/grantlog/grantlog/internal/eventlog/esdb"
	"github.com/grantlog/grantlog/internal/eventlog/postgres"
	"github.com/grantlog/grantlog/internal/testkit/esdbtest"
	"github.com/grantlog/grantlog/internal/testkit/pgtest"
)

// patience only keeps broken code from hanging the run. No test is about it.
const patience = time.Minute

// Database returns a pool on an empty database.
func Database(t *testing.T) *pgxpool.Pool {
	t.Helper()
	pool, err := database.Open(t.Context(), pgtest.URL(t))
	Check(t, err)
	t.Cleanup(pool.Close)
	return pool
}

// Opener makes an empty log, in the given database if it needs one.
type Opener func(*testing.T, *pgxpool.Pool) *Log

// Embedded is the Opener of the Postgres log.
func Embedded(t *testing.T, pool *pgxpool.Pool) *Log {
	t.Helper()
	log, err := postgres.Open(t.Context(), pool)
	Check(t, err)
	t.Cleanup(log.Close)
	return &Log{Log: log}
}

// EventStore is the Opener of the EventStoreDB log.
func EventStore(t *testing.T, _ *pgxpool.Pool) *Log {
	t.Helper()
	log, err := esdb.Open(esdbtest.Store(t))
	Check(t, err)
	t.Cleanup(log.Close)
	return &Log{Log: log}
}

// OnBothLogs runs a test on each log, in parallel with the package's others.
func OnBothLogs(t *testing.T, test func(*testing.T, Opener)) {
	t.Parallel()
	for name, open := range map[string]Opener{"embedded": Embedded, "eventstore": EventStore} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, open)
		})
	}
}

// Check stops the test on an error.
func Check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Eventually waits for a background loop to make something true.
func Eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

// Clock stands still until it is advanced. The zero value is ready to use.
type Clock struct{ elapsed atomic.Int64 }

// Now returns the clock's time.
func (c *Clock) Now() time.Time {
	return time.Date(2030, time.March, 1, 9, 0, 0, 0, time.UTC).Add(time.Duration(c.elapsed.Load()))
}

// Advance moves the clock on.
func (c *Clock) Advance(d time.Duration) { c.elapsed.Add(int64(d)) }
