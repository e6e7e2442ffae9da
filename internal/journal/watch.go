package journal

import (
	"context"
	"errors"
	"sync/atomic"

	"github.com/grantlog/grantlog/internal/eventlog"
)

type watchKey struct{}

// WatchWrites has every append under ctx set wrote, unless it is certain to have stored nothing.
func WatchWrites(ctx context.Context, wrote *atomic.Bool) context.Context {
	return context.WithValue(ctx, watchKey{}, wrote)
}

// noteWrite takes the outcome of one attempt to append.
func noteWrite(ctx context.Context, err error) {
	wrote, watched := ctx.Value(watchKey{}).(*atomic.Bool)
	if watched && !storedNothing(err) {
		wrote.Store(true)
	}
}

func storedNothing(err error) bool {
	return errors.Is(err, eventlog.ErrConflict) || errors.Is(err, ErrWritesStopped)
}
