package dispatcher

import (
	"context"
	"errors"
	"log/slog"
	"sync"
	"time"

	"github.com/grantlog/grantlog/projections"
)

const repeatErrorAfter = 30 * time.Second

// errorLog logs the dispatcher's own failures. It limits how often it repeats a
// message, since every lane meets the same outage.
type errorLog struct {
	logger   *slog.Logger
	mu       sync.Mutex
	reported map[string]time.Time
}

func (l *errorLog) report(message string, err error) {
	if errors.Is(err, projections.ErrStale) || errors.Is(err, context.Canceled) {
		return
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if time.Since(l.reported[message]) < repeatErrorAfter {
		return
	}
	if l.reported == nil {
		l.reported = map[string]time.Time{}
	}
	l.reported[message] = time.Now()
	l.logger.Warn(message, "error", err)
}
