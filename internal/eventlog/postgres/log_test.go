package postgres_test

import (
	"errors"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5/pgproto3"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/testkit/logtest"
)

// with adds an option to the URL.
func (s store) with(option string) store {
	if strings.Contains(string(s), "?") {
		return s + store("&"+option)
	}
	return s + store("?"+option)
}

func count(t *testing.T, pool *pgxpool.Pool, sql string) (n int) {
	t.Helper()
	if err := pool.QueryRow(t.Context(), sql).Scan(&n); err != nil {
		t.Fatal(err)
	}
	return n
}

// appendTogether makes one append for each event at once, each to a new stream.
func appendTogether(t *testing.T, log eventlog.Log, events []eventlog.Event) []error {
	errs := make([]error, len(events))
	var appending sync.WaitGroup
	for i, event := range events {
		appending.Go(func() { _, errs[i] = log.Append(t.Context(), fmt.Sprint("grant-", i), eventlog.NoStream, event) })
	}
	appending.Wait()
	return errs
}

const sleepOncePerCommit = `
	IF current_setting('test.slept', true) IS DISTINCT FROM 'yes' THEN
		PERFORM set_config('test.slept', 'yes', true), pg_sleep(0.03);
	END IF;`

func TestWaitingAppendsShareACommit(t *testing.T) {
	t.Parallel()
	store := newStore(t)
	log := store.Open(t)
	store.atCommit(t, sleepOncePerCommit)

	const appends = 300
	if err := errors.Join(appendTogether(t, log, logtest.Events(appends))...); err != nil {
		t.Fatal(err)
	}
	if commits := count(t, store.pool(t), `SELECT count(DISTINCT xmin::text) FROM grantlog_log.events`); commits > appends/2 {
		t.Errorf("%d appends took %d commits", appends, commits)
	}
}

func TestAFailingAppendSparesItsGroup(t *testing.T) {
	t.Parallel()
	store := newStore(t)
	log := store.Open(t)
	const conflicting, rejected = 20, 30
	logtest.Append(t, log, fmt.Sprint("grant-", conflicting), eventlog.NoStream, 1)
	store.atCommit(t, sleepOncePerCommit+`IF NEW.type = 'Rejected' THEN RAISE 'rejected by a trigger'; END IF;`)
	events := logtest.Events(50)
	events[rejected].Type = "Rejected"

	for i, err := range appendTogether(t, log, events) {
		switch i {
		case conflicting:
			logtest.WantError(t, "the conflicting append", err, eventlog.ErrConflict)
		case rejected:
			if err == nil || errors.Is(err, eventlog.ErrUnavailable) {
				t.Errorf("the rejected append: got error %v, want the trigger's", err)
			}
		default:
			logtest.WantError(t, "a companion", err, nil)
		}
	}
	if stored := logtest.ReadAll(t, log, 100); len(stored) != len(events)-1 {
		t.Errorf("the log holds %d events, want %d", len(stored), len(events)-1)
	}
}

func TestWritesOverrideUnsafeSessionDefaults(t *testing.T) {
	t.Parallel()
	store := newStore(t)
	pool := store.with("synchronous_commit=off&default_transaction_isolation=serializable&pool_max_conns=1").pool(t)
	log := openLog(t, pool)
	store.atCommit(t, `
		ASSERT current_setting('synchronous_commit') = 'on';
		ASSERT current_setting('transaction_isolation') = 'read committed';`)

	logtest.Append(t, log, "grant-a", eventlog.NoStream, 1)
	logtest.WantError(t, "erase", log.Erase(t.Context(), eventlog.ErasablePrefix+"a"), nil)

	// A transaction pooler would hand whatever is left to another client.
	leftovers := count(t, pool, `SELECT (SELECT count(*) FROM pg_settings WHERE setting <> reset_val AND name NOT LIKE 'transaction%' AND source = 'session')
		+ (SELECT count(*) FROM pg_locks WHERE locktype = 'advisory' AND pid = pg_backend_pid())`)
	if leftovers != 0 {
		t.Errorf("%d settings or locks outlived their transaction", leftovers)
	}
}

// A pooler that cannot track prepared statements needs one of these modes.
func TestTheLogWorksWithoutPreparedStatements(t *testing.T) {
	t.Parallel()
	store := newStore(t)
	for _, mode := range []string{"cache_describe", "exec", "simple_protocol"} {
		log := store.with("default_query_exec_mode=" + mode).Open(t)
		written := logtest.Append(t, log, mode, eventlog.NoStream, 2)
		logtest.WantHead(t, log, written[1].Position)
		logtest.WantRecords(t, logtest.Receive(t, logtest.Subscribe(t, log, written[0].Checkpoint()), 1), written[1:])
	}
}

func TestAClientFrozenMidAppendHoldsNobodyUp(t *testing.T) {
	t.Parallel()
	store := newStore(t)
	log := store.Open(t)
	conn, err := store.pool(t).Acquire(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	frozen := conn.Hijack().PgConn()
	defer func() { _ = frozen.Close(t.Context()) }()

	// The worst moment to freeze: the call is sent, but not the Sync that ends
	// its transaction. No timeout of Postgres covers that.
	frozen.Frontend().Send(&pgproto3.Parse{Query: fmt.Sprintf(
		`CALL grantlog_log.append('{grant-frozen}', '{-1}', '{1}', '{%s}', '{Tested}', '{a}', '{b}', NULL)`, uuid.New())})
	frozen.Frontend().Send(&pgproto3.Bind{})
	frozen.Frontend().Send(&pgproto3.Execute{})
	if err := frozen.Frontend().Flush(); err != nil {
		t.Fatal(err)
	}

	logtest.Receive(t, logtest.Subscribe(t, log, eventlog.Checkpoint{}), 1)
	logtest.Append(t, log, "grant-a", eventlog.NoStream, 1)
}

func TestEraseDeletesTheBytes(t *testing.T) {
	t.Parallel()
	store := newStore(t)
	log := store.Open(t)
	logtest.Append(t, log, eventlog.ErasablePrefix+"a", eventlog.NoStream, 3)
	if err := log.Erase(t.Context(), eventlog.ErasablePrefix+"a"); err != nil {
		t.Fatal(err)
	}
	if left := count(t, store.pool(t), `SELECT sum(length(data) + length(metadata)) FROM grantlog_log.events`); left != 0 {
		t.Errorf("%d bytes are left", left)
	}
}

func TestARunningSubscriptionNoticesARestore(t *testing.T) {
	t.Parallel()
	store := newStore(t)
	log := store.Open(t)
	logtest.Append(t, log, "grant-a", eventlog.NoStream, 2)
	subscription := logtest.Subscribe(t, log, eventlog.Checkpoint{})
	logtest.Receive(t, subscription, 2)

	store.exec(t, `TRUNCATE grantlog_log.events RESTART IDENTITY`)
	logtest.Append(t, log, "grant-b", eventlog.NoStream, 5)
	_, err := subscription.Next(t.Context(), 10)
	logtest.WantError(t, "follow a restored log", err, eventlog.ErrCheckpointLost)
}

func TestAReadOnlyServerIsAnOutageForWrites(t *testing.T) {
	t.Parallel()
	store := newStore(t)
	written := logtest.Append(t, store.Open(t), "grant-a", eventlog.NoStream, 1)
	standby := store.with("default_transaction_read_only=on").Open(t)

	_, err := standby.Append(t.Context(), "grant-a", 0, logtest.Events(1)...)
	logtest.WantError(t, "append", err, eventlog.ErrUnavailable)
	logtest.WantRecords(t, logtest.ReadAll(t, standby, 10), written)
}

func BenchmarkAppend(b *testing.B) {
	for _, writers := range []int{1, 16, 64} {
		b.Run(fmt.Sprint(writers, " writers"), func(b *testing.B) {
			log := openLog(b, newStore(b).pool(b))
			data := []byte(strings.Repeat("x", 500))
			var started atomic.Int64
			var writing sync.WaitGroup
			b.ReportAllocs()
			b.ResetTimer()
			for range writers {
				writing.Go(func() {
					for started.Add(1) <= int64(b.N) {
						event := eventlog.Event{ID: uuid.New(), Type: "Tested", Data: data}
						if _, err := log.Append(b.Context(), "grant-"+event.ID.String(), eventlog.NoStream, event); err != nil {
							b.Error(err)
							return
						}
					}
				})
			}
			writing.Wait()
			b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "appends/s")
		})
	}
}
