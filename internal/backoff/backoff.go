// Package backoff waits between the attempts of anything that is retried.
package backoff

import (
	"cmp"
	"context"
	"time"

	exponential "github.com/cenkalti/backoff/v7"
)

// Policy says how long to wait after each failure, and when to give up. Without
// MaxRetries or MaxElapsed, only the context ends the retrying.
type Policy struct {
	// The delay grows from Initial to Max. Without a Max it stays at Initial.
	Initial, Max time.Duration
	// Multiplier is how much the delay grows each time. It is 2 unless set.
	Multiplier float64
	// Jitter is the fraction by which each delay is randomly longer or shorter,
	// so that callers who failed together do not retry together.
	Jitter float64

	MaxRetries int
	MaxElapsed time.Duration
}

// Retry calls attempt until it succeeds, fails with an error that is not retryable,
// or the policy or ctx ends the retrying. It returns the last attempt's error as it is.
func (p Policy) Retry(ctx context.Context, retryable func(error) bool, attempt func() error) error {
	for delays := p.Start(); ; {
		if err := attempt(); err == nil || !retryable(err) || !delays.Wait(ctx) {
			return err
		}
	}
}

// Delays is one caller's place in a policy, for a loop that Retry does not fit.
type Delays struct {
	policy  Policy
	next    exponential.ExponentialBackOff
	retries int
	began   time.Time
}

// Start begins at the initial delay. MaxElapsed counts from now.
func (p Policy) Start() Delays {
	return Delays{policy: p, began: time.Now(), next: exponential.ExponentialBackOff{
		InitialInterval: p.Initial, MaxInterval: max(p.Initial, p.Max), Multiplier: cmp.Or(p.Multiplier, 2), RandomizationFactor: p.Jitter,
	}}
}

// Reset starts over, as after a success.
func (d *Delays) Reset() { *d = d.policy.Start() }

// Wait sleeps for the next delay. It reports false if the policy allows no more retries, or ctx ended.
func (d *Delays) Wait(ctx context.Context) bool {
	d.retries++
	if p := d.policy; p.MaxRetries > 0 && d.retries > p.MaxRetries || p.MaxElapsed > 0 && time.Since(d.began) > p.MaxElapsed {
		return false
	}
	return Sleep(ctx, d.next.NextBackOff())
}

// Sleep waits, and reports false if ctx ended first.
func Sleep(ctx context.Context, d time.Duration) bool {
	timer := time.NewTimer(d)
	defer timer.Stop()
	select {
	case <-timer.C:
		return true
	case <-ctx.Done():
		return false
	}
}
