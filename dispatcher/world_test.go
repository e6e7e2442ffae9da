package dispatcher

import (
	"bytes"
	"context"
	"log/slog"
	"net/netip"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/grantlog/grantlog/commands"
	"github.com/grantlog/grantlog/commands/webhooks"
	"github.com/grantlog/grantlog/dispatcher/mail"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/database"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/eventlog/esdb"
	"github.com/grantlog/grantlog/internal/eventlog/postgres"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/internal/keys"
	"github.com/grantlog/grantlog/internal/outbound"
	"github.com/grantlog/grantlog/internal/testkit/esdbtest"
	"github.com/grantlog/grantlog/internal/testkit/pgtest"
	"github.com/grantlog/grantlog/projections/core"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

// patience only turns a hang into a failure. No test passes by waiting it out.
const patience = 30 * time.Second

// world is a log, a database and the nodes that run on them. Its clock stands
// still until a test moves it.
type world struct {
	*testing.T
	journal *journal.Journal
	pool    *pgxpool.Pool
	elapsed atomic.Int64
	output  output
	nodes   []*node

	// These apply to the nodes started from now on.
	limits  limits
	allowed []netip.Prefix
	mailer  *mail.Sender
}

type node struct {
	*Dispatcher
	*webhooks.Service
	// interrupt asks the dispatcher to stop. stop also waits until the node has.
	interrupt, stop func()
}

func onBothLogs(t *testing.T, test func(w *world)) {
	t.Parallel()
	t.Run("postgres", func(t *testing.T) { test(newWorld(t)) })
	t.Run("eventstoredb", func(t *testing.T) {
		t.Parallel()
		log := must(esdb.Open(esdbtest.Store(t)))
		test(worldOn(t, log, newPool(t)))
	})
}

func newWorld(t *testing.T) *world {
	t.Parallel()
	pool := newPool(t)
	return worldOn(t, must(postgres.Open(t.Context(), pool)), pool)
}

func newPool(t *testing.T) *pgxpool.Pool {
	pool := must(database.Open(t.Context(), pgtest.URL(t)))
	t.Cleanup(pool.Close)
	return pool
}

func worldOn(t *testing.T, log eventlog.Log, pool *pgxpool.Pool) *world {
	t.Cleanup(log.Close)
	w := &world{T: t, pool: pool, limits: standardLimits, allowed: must(outbound.ParseRanges("127.0.0.0/8 ::1"))}
	w.limits.attempt, w.limits.hold = 2*patience, 2*patience
	w.journal = w.openJournal(log)
	t.Cleanup(func() {
		if t.Failed() {
			t.Log(w.output.String())
		}
	})
	return w
}

// All worlds share the first one's key ring, since making its RSA key takes as long as a test.
var (
	master  = must(keys.ParseMasterKey(keys.GenerateMasterKey()))
	ring    eventlog.Event
	newRing sync.Once
)

func (w *world) openJournal(log eventlog.Log) (opened *journal.Journal) {
	newRing.Do(func() {
		opened = must(journal.Open(w.Context(), log, master, w.now()))
		ring = must(log.ReadStream(w.Context(), string(domain.KeyRingStream), eventlog.NoStream))[0].Event
	})
	if opened != nil {
		return opened
	}
	must(log.Append(w.Context(), string(domain.KeyRingStream), eventlog.NoStream, eventlog.Event{ID: uuid.New(), Type: ring.Type, Data: ring.Data, Metadata: ring.Metadata}))
	return must(journal.Open(w.Context(), log, master, w.now()))
}

// must is for steps that only set the scene.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func (w *world) now() time.Time {
	return time.Date(2030, time.March, 1, 9, 0, 0, 0, time.UTC).Add(time.Duration(w.elapsed.Load()))
}

func (w *world) start() *node {
	logger := slog.New(slog.NewTextHandler(&w.output, nil))
	model := core.New(w.pool, w.journal, w.now, logger)
	n := &node{Dispatcher: New(Config{Journal: w.journal, Core: model, Pool: w.pool, Client: outbound.NewClient(w.allowed),
		Mailer: w.mailer, Issuer: "https://login.test", SiteName: "Login", Now: w.now, Logger: logger})}
	n.Service = webhooks.New(commands.NewRunner(w.journal, model, patience, w.now), n.Dispatcher)
	n.limits, n.config.Client.Timeout = w.limits, 0 // A receiver hangs for as long as its test says.
	interruptCore, awaitCore := w.background(model.Run)
	interrupt, await := w.background(n.Run)
	n.interrupt, n.stop = interrupt, func() {
		interrupt()
		await()
		interruptCore()
		awaitCore()
		w.nodes = slices.DeleteFunc(w.nodes, func(other *node) bool { return other == n })
	}
	w.nodes = append(w.nodes, n)
	return n
}

func (w *world) background(run func(context.Context) error) (interrupt, await func()) {
	ctx, cancel := context.WithCancel(w.Context())
	var running sync.WaitGroup
	running.Go(func() {
		if err := run(ctx); err != nil {
			w.Errorf("a node failed: %v", err)
		}
	})
	w.Cleanup(running.Wait)
	return cancel, running.Wait
}

func (w *world) await(what string, done func() bool) {
	w.Helper()
	for deadline := time.Now().Add(patience); !done(); time.Sleep(4 * time.Millisecond) {
		if time.Now().After(deadline) {
			w.Fatalf("gave up waiting until %s", what)
		}
	}
}

// settle returns once nothing more can happen until the clock moves or the log
// grows. That is how a test knows that something was not sent.
func (w *world) settle() {
	w.Helper()
	w.await("the nodes are idle", func() bool {
		n, head := w.nodes[0], must(w.journal.Head(w.Context()))
		if _, err := n.viewAt(w.Context(), head); err != nil {
			return false
		}
		outlook, err := n.queue.Peek(w.Context(), w.now())
		return err == nil && !outlook.Due && outlook.Position == head && w.leases() == 0 && must(w.journal.Head(w.Context())) == head
	})
}

func (w *world) leases() (count int) {
	err := w.pool.QueryRow(w.Context(), `SELECT count(*) FROM grantlog_leases.leases`).Scan(&count)
	if err != nil && !database.Missing(err) {
		w.Fatal(err)
	}
	return count
}

func (w *world) advance(d time.Duration) {
	w.elapsed.Add(int64(d))
	for _, n := range w.nodes {
		n.wake()
	}
}

// pass moves the clock and lets the nodes do what has come due.
func (w *world) pass(d time.Duration) {
	w.Helper()
	w.advance(d)
	w.settle()
}

func (w *world) exec(sql string) { must(w.pool.Exec(w.Context(), sql)) }

// output is what the nodes log.
type output struct {
	mu     sync.Mutex
	buffer bytes.Buffer
}

func (o *output) Write(p []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.buffer.Write(p)
}

func (o *output) String() string {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.buffer.String()
}
