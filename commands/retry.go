package commands

import (
	"context"
	"errors"
	"time"

	"github.com/grantlog/grantlog/internal/backoff"
	"github.com/grantlog/grantlog/internal/eventlog"
)

// conflictRetry backs off, since the winner's event may not be readable yet.
var conflictRetry = backoff.Policy{Initial: time.Millisecond, Max: 64 * time.Millisecond, Jitter: 0.5, MaxElapsed: 10 * time.Second}

// RetryConflicts repeats an attempt that lost a race to append.
func RetryConflicts(ctx context.Context, attempt func() error) error {
	return conflictRetry.Retry(ctx, func(err error) bool { return errors.Is(err, eventlog.ErrConflict) }, attempt)
}
