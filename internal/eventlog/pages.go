package eventlog

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"slices"
)

const pageSize = 2000

// Progress hears how many events a long read has covered, and what share of
// the whole that is, from 0 to 1.
type Progress func(events int, share float64)

// Share is how much of the way from one event to another has been covered, from 0 to 1.
func Share(first, reached, last Position) float64 {
	if reached >= last {
		return 1
	}
	if reached <= first {
		return 0
	}
	return float64(reached-first) / float64(last-first)
}

// Pages yields the events after one position and up to another, in order. It
// reads the next page while the caller works on the last. progress may be nil.
func Pages(ctx context.Context, log Log, after, through Position, progress Progress) iter.Seq2[[]Record, error] {
	type result struct {
		page []Record
		err  error
	}
	return func(yield func([]Record, error) bool) {
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		ahead := make(chan result, 1)
		fetch := func(from Position) {
			page, err := log.ReadAll(ctx, from, pageSize)
			ahead <- result{page, err}
		}
		if after >= through {
			return
		}
		go fetch(after)
		var first Position // In a shared store it may be far from zero.
		for events, more := 0, true; more; {
			got := <-ahead
			if got.err != nil {
				yield(nil, fmt.Errorf("read the log: %w", got.err))
				return
			}
			if more = len(got.page) == pageSize && got.page[pageSize-1].Position < through; more {
				go fetch(got.page[pageSize-1].Position)
			}
			page := slices.DeleteFunc(got.page, func(r Record) bool { return r.Position > through })
			if len(page) == 0 {
				return
			}
			first = cmp.Or(first, page[0].Position)
			reached := page[len(page)-1].Position
			if events += len(page); !yield(page, nil) {
				return
			}
			if progress != nil {
				progress(events, Share(first, reached, through))
			}
		}
	}
}

// Count counts the events that ReadAll returns, by reading them. progress may be nil.
func Count(ctx context.Context, log Log, progress Progress) (events int, _ error) {
	head, err := log.Head(ctx)
	if err != nil {
		return 0, err
	}
	for page, err := range Pages(ctx, log, 0, head, progress) {
		if err != nil {
			return 0, err
		}
		events += len(page)
	}
	return events, nil
}
