// Package writestop lets an operator stop every process from writing to a log,
// so that an export made afterwards holds all that was ever acknowledged.
package writestop

import (
	"cmp"
	"context"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/grantlog/grantlog/internal/backoff"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/internal/scratch"
)

const (
	// A write begins only on a look at the switch that is this recent.
	lookEvery = 500 * time.Millisecond
	// It is acknowledged only on one that is this recent, which Stop waits out.
	trustFor = 2 * time.Second
)

// Log is a log with a switch. The switch is a scratch note, so that no export
// carries it into the next log.
type Log struct {
	eventlog.Log
	notes   *scratch.Store
	key     string
	looking chan struct{}
	latest  atomic.Pointer[look]
}

type look struct {
	begunAt time.Time
	stopped bool
}

// Around puts the switch of a name around a log.
func Around(log eventlog.Log, notes *scratch.Store, name string) *Log {
	l := &Log{Log: log, notes: notes, key: "writes stopped: " + name, looking: make(chan struct{}, 1)}
	l.latest.Store(&look{})
	return l
}

// Append implements eventlog.Log.
func (l *Log) Append(ctx context.Context, stream string, expected eventlog.Revision, events ...eventlog.Event) (eventlog.Position, error) {
	if err := l.check(ctx, lookEvery); err != nil {
		return 0, err
	}
	position, err := l.Log.Append(ctx, stream, expected, events...)
	if err != nil {
		return 0, err
	}
	return position, l.check(ctx, trustFor)
}

// Remove implements eventlog.Log.
func (l *Log) Remove(ctx context.Context, records []eventlog.Record) error {
	if err := l.check(ctx, lookEvery); err != nil {
		return err
	}
	return l.Log.Remove(ctx, records)
}

// Stop returns once no process, even one that was frozen, can acknowledge a write.
func (l *Log) Stop(ctx context.Context) error {
	if err := l.notes.Put(ctx, l.key, true, scratch.ForEver); err != nil {
		return err
	}
	backoff.Sleep(ctx, trustFor+lookEvery)
	return ctx.Err()
}

// Resume returns once every process may write again.
func (l *Log) Resume(ctx context.Context) error {
	if err := l.notes.Put(ctx, l.key, false, scratch.ForEver); err != nil {
		return err
	}
	backoff.Sleep(ctx, lookEvery)
	return ctx.Err()
}

// Check reports why nothing can be written now, if the switch is why.
func (l *Log) Check(ctx context.Context) error { return l.check(ctx, lookEvery) }

func (l *Log) check(ctx context.Context, recent time.Duration) error {
	if time.Since(l.latest.Load().begunAt) >= recent {
		if err := l.look(ctx, recent); err != nil {
			return err
		}
	}
	if l.latest.Load().stopped {
		return fmt.Errorf("%w: %w", eventlog.ErrUnavailable, journal.ErrWritesStopped)
	}
	return nil
}

func (l *Log) look(ctx context.Context, recent time.Duration) error {
	select {
	case l.looking <- struct{}{}:
		defer func() { <-l.looking }()
	case <-ctx.Done():
		return ctx.Err()
	}
	if time.Since(l.latest.Load().begunAt) < recent {
		return nil
	}
	next := &look{begunAt: time.Now()}
	bounded, cancel := context.WithTimeout(ctx, 5*time.Second)
	defer cancel()
	if _, err := l.notes.Get(bounded, l.key, &next.stopped); err != nil {
		return cmp.Or(ctx.Err(), fmt.Errorf("%w: %w", eventlog.ErrUnavailable, err))
	}
	l.latest.Store(next)
	return nil
}
