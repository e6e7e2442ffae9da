package rig

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"

	"github.com/grantlog/grantlog/internal/eventlog"
)

// ErrCrash stands for the death of the process. Nothing retries it.
var ErrCrash = errors.New("the process crashed")

// Log is a real log with faults that a test turns on.
type Log struct {
	eventlog.Log
	// Down fails every call as an outage.
	Down atomic.Bool
	// LoseReply makes the next append succeed, but report an outage.
	LoseReply atomic.Bool
	// StreamEvents counts the events that ReadStream has returned.
	StreamEvents atomic.Int64

	mu          sync.Mutex
	beforeWrite func() error
}

// BeforeWrite runs a hook ahead of every append, removal and erasure, which its error
// prevents. nil removes the hook.
func (l *Log) BeforeWrite(hook func() error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.beforeWrite = hook
}

// CrashAfter lets n more writes through, and fails the rest with ErrCrash.
func (l *Log) CrashAfter(n int) {
	var writes atomic.Int64
	l.BeforeWrite(func() error {
		if writes.Add(1) > int64(n) {
			return ErrCrash
		}
		return nil
	})
}

func (l *Log) mayWrite() error {
	l.mu.Lock()
	hook := l.beforeWrite
	l.mu.Unlock()
	if err := l.outage(); err != nil || hook == nil {
		return err
	}
	return hook()
}

func (l *Log) outage() error {
	if l.Down.Load() {
		return eventlog.ErrUnavailable
	}
	return nil
}

// Append implements eventlog.Log.
func (l *Log) Append(ctx context.Context, stream string, expected eventlog.Revision, events ...eventlog.Event) (eventlog.Position, error) {
	if err := l.mayWrite(); err != nil {
		return 0, err
	}
	position, err := l.Log.Append(ctx, stream, expected, events...)
	if err == nil && l.LoseReply.Swap(false) {
		return 0, eventlog.ErrUnavailable
	}
	return position, err
}

// Erase implements eventlog.Log.
func (l *Log) Erase(ctx context.Context, stream string) error {
	if err := l.mayWrite(); err != nil {
		return err
	}
	return l.Log.Erase(ctx, stream)
}

// Remove implements eventlog.Log.
func (l *Log) Remove(ctx context.Context, records []eventlog.Record) error {
	if err := l.mayWrite(); err != nil {
		return err
	}
	return l.Log.Remove(ctx, records)
}

// Last implements eventlog.Log.
func (l *Log) Last(ctx context.Context, streams ...string) ([]eventlog.Record, error) {
	if err := l.outage(); err != nil {
		return nil, err
	}
	return l.Log.Last(ctx, streams...)
}

// ReadStream implements eventlog.Log.
func (l *Log) ReadStream(ctx context.Context, stream string, after eventlog.Revision) ([]eventlog.Record, error) {
	if err := l.outage(); err != nil {
		return nil, err
	}
	records, err := l.Log.ReadStream(ctx, stream, after)
	l.StreamEvents.Add(int64(len(records)))
	return records, err
}

// ReadAll implements eventlog.Log.
func (l *Log) ReadAll(ctx context.Context, after eventlog.Position, limit int) ([]eventlog.Record, error) {
	if err := l.outage(); err != nil {
		return nil, err
	}
	return l.Log.ReadAll(ctx, after, limit)
}

// Skip implements eventlog.Log.
func (l *Log) Skip(ctx context.Context, after eventlog.Position, limit int) (eventlog.Position, int, error) {
	if err := l.outage(); err != nil {
		return after, 0, err
	}
	return l.Log.Skip(ctx, after, limit)
}

// Head implements eventlog.Log.
func (l *Log) Head(ctx context.Context) (eventlog.Position, error) {
	if err := l.outage(); err != nil {
		return 0, err
	}
	return l.Log.Head(ctx)
}

// Verify implements eventlog.Log.
func (l *Log) Verify(ctx context.Context, checkpoint eventlog.Checkpoint) error {
	if err := l.outage(); err != nil {
		return err
	}
	return l.Log.Verify(ctx, checkpoint)
}

// Subscribe implements eventlog.Log.
func (l *Log) Subscribe(from eventlog.Checkpoint) eventlog.Subscription {
	return subscription{Subscription: l.Log.Subscribe(from), log: l}
}

type subscription struct {
	eventlog.Subscription
	log *Log
}

func (s subscription) Next(ctx context.Context, limit int) ([]eventlog.Record, error) {
	if err := s.log.outage(); err != nil {
		return nil, err
	}
	return s.Subscription.Next(ctx, limit)
}
