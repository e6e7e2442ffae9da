package core

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/grantlog/grantlog/internal/backoff"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
)

const (
	// maxLag is how far core may trail the log and still answer.
	maxLag = 30 * time.Second

	// closeBehind is how far it may trail when other versions start to wait for it.
	closeBehind = 3 * time.Second

	checkEvery    = time.Second
	checkAtMost   = 20 * time.Millisecond
	checkDeadline = 5 * time.Second
)

// incarnation changes when Postgres restarts or fails over, and when the read
// model is built anew. Any of these can take acknowledged rows away.
type incarnation struct {
	epoch     [16]byte
	startedAt int64
}

// stamp says which copy of the read model answered a query, and how far it was.
type stamp struct {
	incarnation
	eventlog.Checkpoint
	ringEdition int
}

var stampSQL = inSchema(`SELECT epoch, pg_postmaster_start_time(), position, event_id, ring_edition FROM core.checkpoint`)

func (s *stamp) scan(row pgx.Row) error {
	var startedAt time.Time
	err := row.Scan(&s.epoch, &startedAt, &s.Position, (*[16]byte)(&s.EventID), &s.ringEdition)
	s.startedAt = startedAt.UnixMicro()
	return err
}

// promise is the least that a copy must hold to be believed.
type promise struct {
	incarnation
	floor eventlog.Position
	// seen is the copy's position when the promise was last renewed.
	seen eventlog.Position
	// firstSeen is the earliest position at which it held an event. Progress counts from there.
	firstSeen eventlog.Position
	// madeAt is when the floor was the log's head.
	madeAt time.Time
	// until is the end of this node's lease on its version. It is zero while catching up.
	until time.Time
}

func (p *promise) keptBy(s stamp) bool {
	return p != nil && p.incarnation == s.incarnation && s.Position >= p.floor && time.Now().Before(p.until)
}

type headAt struct {
	position eventlog.Position
	at       time.Time
}

// freshness keeps the promise up to date. A new incarnation must first reach
// the log's head; after that it must hold whatever was the head maxLag ago.
// While the log is down the promise stands, so reads go on.
type freshness struct {
	pool     *pgxpool.Pool
	journal  *journal.Journal
	now      func() time.Time
	versions *versions
	current  atomic.Pointer[promise]
	doubted  chan struct{}
	heads    []headAt
}

func newFreshness(pool *pgxpool.Pool, j *journal.Journal, now func() time.Time) *freshness {
	return &freshness{pool: pool, journal: j, now: now, versions: &versions{pool: pool, node: uuid.New()}, doubted: make(chan struct{}, 1)}
}

func (f *freshness) promise() *promise { return f.current.Load() }

func (f *freshness) progress() (reached, needed eventlog.Position) {
	if p := f.promise(); p != nil {
		return p.seen - p.firstSeen, p.floor - min(p.firstSeen, p.floor)
	}
	return 0, 0
}

func (f *freshness) withdraw() {
	f.current.Store(nil)
	f.heads = nil
}

func (f *freshness) recheck() {
	select {
	case f.doubted <- struct{}{}:
	default:
	}
}

func (f *freshness) watch(ctx context.Context) {
	ticker := time.NewTicker(checkEvery)
	defer ticker.Stop()
	defer f.versions.leave(ctx)
	defer f.withdraw()
	for {
		f.check(ctx)
		if !backoff.Sleep(ctx, checkAtMost) {
			return
		}
		select {
		case <-ticker.C:
		case <-f.doubted:
		case <-ctx.Done():
		}
	}
}

// check reports no error: the follower meets the same outages, and says so.
func (f *freshness) check(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, checkDeadline)
	defer cancel()
	var seen stamp
	if seen.scan(f.pool.QueryRow(ctx, stampSQL)) != nil {
		return
	}
	last := f.promise()
	if last == nil || last.incarnation != seen.incarnation || seen.Position < last.seen {
		f.withdraw()
		last = nil
	}
	if last == nil || !time.Now().Before(last.until) {
		f.approach(ctx, last, seen)
		return
	}
	next := *last
	next.floor, next.seen = max(last.floor, seen.Position), seen.Position
	for len(f.heads) > 0 && f.now().Sub(f.heads[0].at) > maxLag {
		next.floor, f.heads = max(next.floor, f.heads[0].position), f.heads[1:]
	}
	if time.Until(last.until) < ServingLease-renewAfter {
		// A lease that lapsed on the way may have let a change go by unawaited.
		if until, err := f.versions.enter(ctx); err == nil && time.Now().Before(last.until) {
			next.until = until
		}
	}
	f.current.Store(&next)
	if head, err := f.journal.Head(ctx); err == nil && head > next.floor {
		f.heads = append(f.heads, headAt{position: head, at: f.now()})
	}
}

// approach takes the lease only when the copy is close to the head, since other
// versions then wait for it. What they acknowledged before is below the new floor.
func (f *freshness) approach(ctx context.Context, last *promise, seen stamp) {
	next := promise{incarnation: seen.incarnation, seen: seen.Position, firstSeen: seen.Position, madeAt: time.Now()}
	if last != nil && last.firstSeen != 0 {
		next.firstSeen = last.firstSeen
	}
	if last != nil && seen.Position < last.floor {
		next.floor, next.madeAt = last.floor, last.madeAt
		f.current.Store(&next)
		return
	}
	var err error
	next.floor, err = f.journal.HeadFrom(ctx, seen.Checkpoint)
	if err == nil && (seen.Position >= next.floor || last != nil && time.Since(last.madeAt) < closeBehind) {
		if next.until, err = f.versions.enter(ctx); err == nil {
			next.floor, err = f.journal.Head(ctx)
		}
	}
	if err == nil {
		f.current.Store(&next)
	}
}
