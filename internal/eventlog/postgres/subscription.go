package postgres

import (
	"context"
	"sync"
	"time"

	"github.com/grantlog/grantlog/internal/eventlog"
)

// pollInterval is how late a subscriber learns of another process's append.
// LISTEN would be sooner, but does not work through a transaction pooler.
const pollInterval = 50 * time.Millisecond

type subscription struct {
	log    *Log
	place  eventlog.Checkpoint
	closed bool

	// The next read is due at this time, or once appended is closed.
	due      time.Time
	appended <-chan struct{}
}

// Subscribe implements eventlog.Log.
func (l *Log) Subscribe(from eventlog.Checkpoint) eventlog.Subscription {
	return &subscription{log: l, place: from}
}

func (s *subscription) Next(ctx context.Context, limit int) ([]eventlog.Record, error) {
	if err := eventlog.CheckLimit(limit); err != nil {
		return nil, err
	}
	if s.closed {
		return nil, errClosed
	}
	for {
		if err := s.waitUntilDue(ctx); err != nil {
			return nil, err
		}
		// Taken before the read, so that no append falls between the two.
		s.appended = s.log.appended.next()
		records, err := s.log.readAfter(ctx, s.place, limit)
		if len(records) < limit {
			s.due = time.Now().Add(pollInterval)
		} else {
			s.due = time.Time{}
		}
		if err != nil {
			return nil, err
		}
		if len(records) > 0 {
			s.place = records[len(records)-1].Checkpoint()
			return records, nil
		}
	}
}

func (s *subscription) Close() { s.closed = true }

func (s *subscription) waitUntilDue(ctx context.Context) error {
	wait := time.Until(s.due)
	if wait <= 0 {
		return nil
	}
	select {
	case <-s.appended:
	case <-time.After(wait):
	case <-s.log.lifetime.Done():
		return errClosed
	case <-ctx.Done():
		return ctx.Err()
	}
	return nil
}

// signal wakes every waiter each time it is raised.
type signal struct {
	mu     sync.Mutex
	raised chan struct{}
}

// next returns a channel that the next raise closes.
func (s *signal) next() <-chan struct{} {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.raised == nil {
		s.raised = make(chan struct{})
	}
	return s.raised
}

func (s *signal) raise() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.raised != nil {
		close(s.raised)
		s.raised = nil
	}
}
