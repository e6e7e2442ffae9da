package eventlog

import (
	"context"
	"fmt"
	"iter"
	"slices"
)

const pageSize = 2000

// Progress hears how far a long read has come.
type Progress func(Covered)

// Covered is the part of a log or a file that has been read.
type Covered struct {
	Events int
	// Last is the newest of them, if the reader has it.
	Last Record
	// Share is their part of the whole, from 0 to 1, or zero if the whole is unknown.
	// A log's is unknown, since counting it can take as long as reading it.
	Share float64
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
			last := page[len(page)-1]
			if events += len(page); !yield(page, nil) {
				return
			}
			if progress != nil {
				progress(Covered{Events: events, Last: last})
			}
		}
	}
}
