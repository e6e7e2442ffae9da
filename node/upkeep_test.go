package node

import (
	"context"
	"errors"
	"log/slog"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestAJobThatHangsOrFailsHoldsUpNoOther(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), 150*time.Second)
		defer cancel()
		var log strings.Builder
		var runs int
		keepUp(ctx, slog.New(slog.NewTextHandler(&log, nil)), []job{
			{"hang", time.Minute, func(ctx context.Context) error { <-ctx.Done(); return ctx.Err() }},
			{"fail", time.Minute, func(context.Context) error { return errors.New("broken") }},
			{"count", time.Minute, func(context.Context) error { runs++; return nil }},
		})
		if failures := strings.Count(log.String(), "job=fail error=broken"); runs != 3 || failures != 3 || strings.Contains(log.String(), "job=hang") {
			t.Errorf("the sound job ran %d times, want 3, beside as many failures:\n%s", runs, &log)
		}
	})
}
