package esdb

import (
	"context"
	"errors"

	"github.com/grantlog/grantlog/internal/eventlog"
)

// subscription hands out what its feed has fetched. The feed runs apart from
// Next, so it makes progress however short the contexts that Next is given.
type subscription struct {
	log    *Log
	place  eventlog.Checkpoint
	feed   *feed
	closed bool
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
	if err := s.log.interruption(ctx); err != nil {
		return nil, err
	}
	// An outage that began while nobody was asking may be over by now.
	if s.feed == nil || errors.Is(s.feed.spent(), eventlog.ErrUnavailable) {
		s.feed = s.log.startFeed(s.place)
	}

	select {
	case first, open := <-s.feed.records:
		if !open {
			err := s.feed.err
			s.feed = nil
			return nil, err
		}
		records := make([]eventlog.Record, min(limit, 1+len(s.feed.records)))
		records[0] = first
		for i := 1; i < len(records); i++ {
			records[i] = <-s.feed.records
		}
		s.place = records[len(records)-1].Checkpoint()
		return records, nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func (s *subscription) Close() {
	s.closed = true
	if s.feed != nil {
		s.feed.stop(errClosed)
	}
}
