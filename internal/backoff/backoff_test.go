package backoff

import (
	"context"
	"errors"
	"slices"
	"testing"
	"testing/synctest"
	"time"
)

var errBusy, errFatal = errors.New("busy"), errors.New("fatal")

func busy(err error) bool { return errors.Is(err, errBusy) }

func TestRetryKeepsToItsPolicy(t *testing.T) {
	const ms = time.Millisecond
	for name, c := range map[string]struct {
		policy  Policy
		results []error // The last one repeats.
		want    error
		at      []time.Duration
	}{
		"a success ends it":            {Policy{Initial: ms}, []error{errBusy, errBusy, nil}, nil, []time.Duration{0, ms, 2 * ms}},
		"another error ends it":        {Policy{Initial: ms}, []error{errBusy, errFatal}, errFatal, []time.Duration{0, ms}},
		"it doubles up to Max":         {Policy{Initial: ms, Max: 3 * ms, MaxRetries: 4}, []error{errBusy}, errBusy, []time.Duration{0, ms, 3 * ms, 6 * ms, 9 * ms}},
		"it grows by the multiplier":   {Policy{Initial: 20 * ms, Max: 600 * ms, Multiplier: 10, MaxRetries: 3}, []error{errBusy}, errBusy, []time.Duration{0, 20 * ms, 220 * ms, 820 * ms}},
		"it gives up after MaxElapsed": {Policy{Initial: 2 * ms, MaxElapsed: 3 * ms}, []error{errBusy}, errBusy, []time.Duration{0, 2 * ms, 4 * ms}},
		"the context ends it":          {Policy{Initial: 700 * ms}, []error{errBusy}, errBusy, []time.Duration{0, 700 * ms}},
	} {
		synctest.Test(t, func(t *testing.T) {
			ctx, cancel := context.WithTimeout(t.Context(), time.Second)
			defer cancel()
			began, at := time.Now(), []time.Duration(nil)
			err := c.policy.Retry(ctx, busy, func() error {
				at = append(at, time.Since(began))
				return c.results[min(len(at), len(c.results))-1]
			})
			if !errors.Is(err, c.want) || !slices.Equal(at, c.at) {
				t.Errorf("%s: got %v after attempts at %v, want %v after %v", name, err, at, c.want, c.at)
			}
		})
	}
}

func TestJitterSpreadsTheDelayAndResetStartsOver(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		delays, seen := Policy{Initial: time.Second, Max: time.Hour, Jitter: 0.5}.Start(), map[time.Duration]bool{}
		for range 100 {
			began := time.Now()
			delays.Wait(t.Context())
			waited := time.Since(began)
			if seen[waited] = true; waited < 500*time.Millisecond || waited > 1500*time.Millisecond {
				t.Fatalf("waited %s", waited)
			}
			delays.Reset()
		}
		if len(seen) < 2 {
			t.Error("every delay was the same")
		}
	})
}
