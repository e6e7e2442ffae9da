package projections

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
)

const (
	// maxLag is how far core may trail the log and still answer.
	maxLag = 30 * time.Second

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

var stampSQL = inCore(`SELECT epoch, pg_postmaster_start_time(), position, event_id, ring_edition FROM core.checkpoint`)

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
}

func (p *promise) keptBy(s stamp) bool {
	return p != nil && p.incarnation == s.incarnation && s.Position >= p.floor
}

type headAt struct {
	position eventlog.Position
	at       time.Time
}

// freshness keeps the promise up to date. A new incarnation must first reach
// the log's head; after that it must hold whatever was the head maxLag ago.
// While the log is down the promise stands, so reads go on.
type freshness struct {
	pool    *pgxpool.Pool
	journal *journal.Journal
	now     func() time.Time
	current atomic.Pointer[promise]
	doubted chan struct{}
	heads   []headAt
}

func newFreshness(pool *pgxpool.Pool, j *journal.Journal, now func() time.Time) *freshness {
	return &freshness{pool: pool, journal: j, now: now, doubted: make(chan struct{}, 1)}
}

func (f *freshness) promise() *promise { return f.current.Load() }

func (f *freshness) progress() (reached, needed eventlog.Position) {
	if p := f.promise(); p != nil {
		return p.seen, p.floor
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
	for {
		f.check(ctx)
		if !journal.Pause(ctx, checkAtMost) {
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
		if head, err := f.journal.HeadFrom(ctx, seen.Checkpoint); err == nil {
			f.current.Store(&promise{incarnation: seen.incarnation, floor: head, seen: seen.Position})
		}
		return
	}
	floor := max(last.floor, seen.Position)
	for len(f.heads) > 0 && f.now().Sub(f.heads[0].at) > maxLag {
		floor, f.heads = max(floor, f.heads[0].position), f.heads[1:]
	}
	f.current.Store(&promise{incarnation: seen.incarnation, floor: floor, seen: seen.Position})
	if head, err := f.journal.Head(ctx); err == nil && head > floor {
		f.heads = append(f.heads, headAt{position: head, at: f.now()})
	}
}
