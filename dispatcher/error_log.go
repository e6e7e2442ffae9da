package dispatcher

import (
	"context"
	"errors"
	"log/slog"
	"sync"
	"time"

	"github.com/grantlog/grantlog/projections"
)

const troubleInterval = 30 * time.Second

// trouble logs our own failures, sparingly: every lane meets the same outage.
type trouble struct {
	logger   *slog.Logger
	mu       sync.Mutex
	reported map[string]time.Time
}

func (t *trouble) report(message string, err error) {
	if errors.Is(err, projections.ErrStale) || errors.Is(err, context.Canceled) {
		return
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if time.Since(t.reported[message]) < troubleInterval {
		return
	}
	if t.reported == nil {
		t.reported = map[string]time.Time{}
	}
	t.reported[message] = time.Now()
	t.logger.Warn(message, "error", err)
}
