package domain

import "time"

const (
	// RetryPeriod is how long a delivery, or a whole endpoint, may go on failing.
	RetryPeriod = 72 * time.Hour
	// BlockingRetry is the longest wait of a failing delivery with a newer one behind it.
	BlockingRetry = time.Minute

	// A delivery holds up its lane until it has failed this long and this often.
	overtakeAfter         = 5 * time.Minute
	overtakeAfterFailures = 5

	firstRetry        = time.Second
	quickRetryPeriod  = time.Minute
	longestQuickRetry = 8 * time.Second
	longestRetry      = 4 * time.Hour
)

// Answer is how an attempt went.
type Answer struct {
	Attempt
	// RetryAfter is how long the receiver asked to be left alone.
	RetryAfter time.Duration
	// Undeliverable means that a mail's recipient was refused for good.
	Undeliverable bool
}

// Record decides what follows from an attempt. jitter is random, from 0 to 1.
func (d Delivery) Record(answer Answer, endpoint Endpoint, jitter float64, now time.Time) []Event {
	attempted := DeliveryAttempted{Topic: d.Topic, Attempt: answer.Attempt, Restarts: d.Restarts, Undeliverable: answer.Undeliverable}
	if answer.Fault == NoFault || answer.Undeliverable || endpoint.Paused {
		return one(attempted)
	}
	var failingFor time.Duration
	if d.Failures > 0 {
		failingFor = now.Sub(d.FirstFailedAt)
	}
	asked := min(answer.RetryAfter, longestRetry)
	if asked > 0 {
		attempted.QuietUntil = now.Add(asked)
	}
	if failingFor < RetryPeriod {
		jittered := time.Duration(float64(backOff(failingFor)) * (1 - jitter/2))
		attempted.RetryAt = now.Add(max(jittered.Truncate(time.Millisecond), asked))
	}
	// A quiet app's last failure may be weeks old, so its age alone proves nothing.
	if d.Kind.IsWebhook() && endpoint.failedForRetryPeriod(now) && (endpoint.down() || attempted.RetryAt.IsZero()) {
		return []Event{attempted, EndpointPaused{AppID: d.AppID, FailingSince: endpoint.FailingSince}}
	}
	return one(attempted)
}

// backOff grows with the time spent failing, not with the number of attempts,
// which an endpoint's probes make irregular.
func backOff(failingFor time.Duration) time.Duration {
	if failingFor < quickRetryPeriod {
		return min(firstRetry+max(failingFor, 0), longestQuickRetry)
	}
	return min(failingFor/2, longestRetry)
}

// MayBeOvertaken reports whether the delivery has failed for so long that the next in
// its lane may be tried. That is done only straight after another failure, so an
// endpoint that comes back from an outage still gets everything in order.
func (d Delivery) MayBeOvertaken() bool {
	return d.Status == DeliveryPending && d.Failures >= overtakeAfterFailures && d.LastFailedAt.Sub(d.FirstFailedAt) >= overtakeAfter
}

// LaneDueAt is when a lane is due whose oldest pending delivery is d. blocking says that a
// newer delivery waits behind it, which may not be overtaken itself; d is then retried
// sooner. The zero time means at once, even if the endpoint is not open.
func (d Delivery) LaneDueAt(blocking bool) time.Time {
	sooner := d.LastFailedAt.Add(BlockingRetry)
	switch {
	case d.Urgent:
		return time.Time{}
	case blocking && d.Failures > 0 && sooner.Before(d.DueAt):
		return sooner
	}
	return d.DueAt
}
