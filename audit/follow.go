package audit

import (
	"context"
	"errors"
	"iter"
	"time"

	"github.com/grantlog/grantlog/internal/backoff"
	"github.com/grantlog/grantlog/internal/eventlog"
)

// followPause is how long a reader who has caught up waits before looking again.
const followPause = 250 * time.Millisecond

// Follow is Replay without an end. It rides out outages, and tells of each once.
//
// It asks for the head, where a subscriber would subscribe: a subscription starts
// from an event's id, and someone who resumes has only a position.
func (t *Trail) Follow(ctx context.Context, f Filter, after eventlog.Position, outage func(error)) iter.Seq2[[]Record, error] {
	return func(yield func([]Record, error) bool) {
		for down := false; ctx.Err() == nil; backoff.Sleep(ctx, followPause) {
			var stopped bool
			err := t.catchUp(ctx, f, &after, func(records []Record) bool {
				stopped = !yield(records, nil)
				return !stopped
			})
			unavailable := errors.Is(err, eventlog.ErrUnavailable)
			switch {
			case stopped || ctx.Err() != nil:
				return
			case unavailable && !down:
				outage(err)
			case !unavailable && err != nil:
				yield(nil, err)
				return
			}
			down = unavailable
		}
	}
}

// catchUp moves the position past all that it has handed on.
func (t *Trail) catchUp(ctx context.Context, f Filter, after *eventlog.Position, handOn func([]Record) bool) error {
	head, err := t.HeadFrom(ctx, *after)
	if err != nil {
		return err
	}
	for records, err := range t.replay(ctx, f, *after, head) {
		if err != nil || !handOn(records) {
			return err
		}
		if len(records) > 0 {
			*after = records[len(records)-1].Position
		}
	}
	*after = head
	return nil
}
