package budget

import "time"

// reopenAt is how far a bucket that has reached its limit must drain: a minute's worth.
// Without that, a flood would get every other write through, and Retry-After would mean little.
const reopenAt = 59.0 / 60

// bucket is a leaky bucket that holds an hour's worth. The write that fills it may overfill it,
// and the debt is paid off before the next.
type bucket struct {
	used, limit float64
	at          time.Time
	closed      bool
	reportedAt  time.Time
}

// refill drains what the time since the last call has paid for. The limit may have been changed since.
func (b *bucket) refill(limit float64, now time.Time) {
	if limit < b.limit { // A lower limit must not turn what was allowed into days of debt.
		b.used = min(b.used, limit)
	}
	drained := limit * max(0, now.Sub(b.at).Hours())
	b.limit, b.at = limit, now
	b.add(-drained)
}

func (b *bucket) add(size float64) {
	b.used = max(0, b.used+size)
	b.closed = b.used >= b.limit || b.closed && b.used > b.limit*reopenAt
}

// closedFor is how long the bucket takes no more writes.
func (b *bucket) closedFor() time.Duration {
	if !b.closed {
		return 0
	}
	return b.timeToDrainTo(b.limit * reopenAt)
}

func (b *bucket) timeToDrainTo(level float64) time.Duration {
	const longestHours = 24 * 365
	return time.Duration(min(max(0, b.used-level)/b.limit, longestHours) * float64(time.Hour))
}

// deepInDebt reports whether the bucket is overfilled by an hour's worth.
func (b *bucket) deepInDebt() bool { return b.used >= 2*b.limit }
