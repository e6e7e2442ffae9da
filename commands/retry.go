package commands

import (
	"context"
	"errors"
	"math/rand/v2"
	"time"

	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
)

const (
	conflictPatience = 10 * time.Second
	longestBackOff   = 64 * time.Millisecond
)

// RetryConflicts repeats an attempt that lost a race. It backs off, since the
// winner's event may not be readable yet.
func RetryConflicts(ctx context.Context, attempt func() error) error {
	began := time.Now()
	for backOff := time.Millisecond; ; backOff = min(2*backOff, longestBackOff) {
		err := attempt()
		if !errors.Is(err, eventlog.ErrConflict) || time.Since(began) > conflictPatience || !journal.Pause(ctx, backOff/2+rand.N(backOff)) {
			return err
		}
	}
}
