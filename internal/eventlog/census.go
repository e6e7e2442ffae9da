package eventlog

import (
	"context"
	"slices"
	"time"

	"github.com/grantlog/grantlog/internal/backoff"
)

// censusStep is how many events apart a Census notes a position.
const censusStep = 500

// A Census counts the events of a range in the background, so that a replay can say how
// far it has come. Positions cannot say: a scavenge moves them by millions, and so
// does another program's traffic in a shared store.
type Census struct {
	done chan struct{}
	// steps holds the position of every censusStep-th event.
	steps []Position
	total int
	end   Position
}

// TakeCensus starts to count the events after one position, until it passes
// another. It rides out outages, and gives up when ctx ends.
func TakeCensus(ctx context.Context, log Log, after, through Position) *Census {
	c := &Census{done: make(chan struct{}), end: after}
	go func() {
		for skipped := censusStep; skipped == censusStep && c.end < through; {
			last, events, err := log.Skip(ctx, c.end, censusStep)
			if err != nil {
				if !backoff.Sleep(ctx, time.Second) {
					return
				}
				continue
			}
			if skipped = events; skipped == censusStep {
				c.steps = append(c.steps, last)
			}
			c.total, c.end = c.total+skipped, last
		}
		close(c.done)
	}()
	return c
}

// Split returns how many of the events lie up to a position and how many after
// it, to within 500. It reports false while they are still being counted.
func (c *Census) Split(at Position) (behind, ahead int, counted bool) {
	select {
	case <-c.done:
	default:
		return 0, 0, false
	}
	if at >= c.end {
		return c.total, 0, true
	}
	passed, _ := slices.BinarySearch(c.steps, at+1)
	return passed * censusStep, c.total - passed*censusStep, true
}

// Percent returns the share of the events that lie up to a position. It reports
// false while they are still being counted.
func (c *Census) Percent(at Position) (int, bool) {
	behind, ahead, counted := c.Split(at)
	if counted && ahead == 0 {
		return 100, true
	}
	return 100 * behind / max(behind+ahead, 1), counted
}
