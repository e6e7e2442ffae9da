package postgres

import (
	"context"
	"fmt"

	"github.com/jackc/pgx/v5/pgtype"

	"github.com/grantlog/grantlog/internal/database"
	"github.com/grantlog/grantlog/internal/eventlog"
)

// A group stops growing at either limit, to keep other processes' waits short.
const (
	maxGroupAppends = 256
	maxGroupBytes   = 4 << 20
)

// Outcomes of grantlog_log.append that are not positions.
const (
	outcomeConflict = -1
	outcomeErased   = -2
)

// pendingAppend is one caller's append on its way into a group.
type pendingAppend struct {
	stream    string
	expected  eventlog.Revision
	events    []eventlog.Event
	size      int
	abandoned <-chan struct{}

	done    chan struct{} // Closed once outcome or err is set.
	outcome int64
	err     error
}

// Append implements eventlog.Log.
func (l *Log) Append(ctx context.Context, stream string, expected eventlog.Revision, events ...eventlog.Event) (eventlog.Position, error) {
	if err := eventlog.CheckAppend(stream, expected, events); err != nil {
		return 0, err
	}
	pending := newPendingAppend(stream, expected, events)
	if err := l.call(ctx, "append", func(ctx context.Context) error { return l.submit(ctx, pending) }); err != nil {
		return 0, err
	}
	switch outcome := pending.outcome; {
	case outcome > 0:
		return eventlog.Position(outcome), nil
	case outcome == outcomeConflict:
		return 0, eventlog.ErrConflict
	case outcome == outcomeErased:
		return 0, eventlog.ErrErased
	default:
		return 0, fmt.Errorf("append: unknown outcome %d", outcome)
	}
}

// newPendingAppend copies the events, since the writer can outlast a caller who
// gives up. The copies are never nil, which would be sent as NULL.
func newPendingAppend(stream string, expected eventlog.Revision, events []eventlog.Event) *pendingAppend {
	p := &pendingAppend{stream: stream, expected: expected, done: make(chan struct{})}
	for _, event := range events {
		event.Data = append([]byte{}, event.Data...)
		event.Metadata = append([]byte{}, event.Metadata...)
		p.events = append(p.events, event)
		p.size += event.Size()
	}
	return p
}

func (l *Log) submit(ctx context.Context, p *pendingAppend) error {
	p.abandoned = ctx.Done()
	select {
	case l.waiting <- p:
	case <-ctx.Done():
		return ctx.Err()
	}
	select {
	case <-p.done:
		return p.err
	case <-ctx.Done():
		return ctx.Err()
	}
}

// writeGroups commits whatever gathered during the previous commit. It never
// waits for company, so a lone append is as quick as without grouping.
func (l *Log) writeGroups() {
	for {
		select {
		case first := <-l.waiting:
			if group := l.gather(first); len(group) > 0 {
				l.settle(group)
			}
		case <-l.lifetime.Done():
			return
		}
	}
}

func (l *Log) gather(next *pendingAppend) (group []*pendingAppend) {
	for size := 0; ; {
		select {
		case <-next.abandoned:
		default:
			group = append(group, next)
			size += next.size
		}
		if len(group) == maxGroupAppends || size >= maxGroupBytes {
			return group
		}
		select {
		case next = <-l.waiting:
		default:
			return group
		}
	}
}

// settle answers every append of the group. If Postgres rejects the group, the
// halves are tried apart, so that only the append to blame fails.
func (l *Log) settle(group []*pendingAppend) {
	outcomes, err := l.commit(group)
	if err != nil && len(group) > 1 && !database.Unavailable(err) && l.lifetime.Err() == nil {
		l.settle(group[:len(group)/2])
		l.settle(group[len(group)/2:])
		return
	}
	for i, p := range group {
		if p.err = err; err == nil {
			p.outcome = outcomes[i]
		}
		close(p.done)
	}
	if err == nil {
		l.appended.raise()
	}
}

// commit writes the group in one transaction and one round trip.
func (l *Log) commit(group []*pendingAppend) (outcomes []int64, err error) {
	var (
		n         = len(group)
		streams   = make([]string, 0, n)
		expected  = make([]int64, 0, n)
		counts    = make([]int, 0, n)
		ids       = make([]pgtype.UUID, 0, n)
		types     = make([]string, 0, n)
		datas     = make([][]byte, 0, n)
		metadatas = make([][]byte, 0, n)
	)
	for _, p := range group {
		streams = append(streams, p.stream)
		expected = append(expected, int64(p.expected))
		counts = append(counts, len(p.events))
		for _, event := range p.events {
			ids = append(ids, pgtype.UUID{Bytes: event.ID, Valid: true})
			types = append(types, event.Type)
			datas = append(datas, event.Data)
			metadatas = append(metadatas, event.Metadata)
		}
	}
	ctx, cancel := context.WithTimeout(l.lifetime, callTimeout)
	defer cancel()
	err = l.pool.QueryRow(ctx, `CALL grantlog_log.append($1, $2, $3, $4, $5, $6, $7, NULL)`,
		streams, expected, counts, ids, types, datas, metadatas).Scan(&outcomes)
	return outcomes, err
}
