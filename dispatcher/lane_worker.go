package dispatcher

import (
	"context"
	"errors"
	"math/rand/v2"
	"time"

	"github.com/grantlog/grantlog/dispatcher/queue"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/projections"
)

// roundTime is how long a round may go on beginning attempts. It is well within
// a lease, so a node that was frozen sends nothing from a lane that it has lost.
const roundTime = queue.LeaseTime / 2

// round works through a leased lane, oldest first, until a delivery fails.
type round struct {
	*Dispatcher
	lane           queue.Lane
	surelyLeasedAt time.Time
	// recorded is the position of the round's last outcome.
	recorded eventlog.Position
}

// attempt sends a delivery that is ready to go.
type attempt func(ctx context.Context) domain.Answer

// run reports whether the queue shows all that the round did. If not, the lease
// must be left to expire, or the next round would send the same again.
func (r *round) run(stopping, finishing context.Context) (shown bool) {
	passing := false
	for i, item := range r.lane.Items {
		if passing && item.Stubborn() && item.DueAt.After(r.now()) {
			continue
		}
		events, err := r.try(stopping, finishing, item)
		if err != nil {
			r.trouble.report("cannot prepare a delivery; retrying", err)
			r.waitOut(stopping, err)
		}
		if len(events) == 0 {
			break
		}
		after, undisturbed, err := r.record(finishing, item, events)
		if err != nil {
			return false
		}
		if undisturbed && i == 0 && after.Stubborn() {
			passing, r.surelyLeasedAt = true, time.Now() // Had another node taken over, its attempt would be in the stream.
		} else if !undisturbed || after.Status == domain.DeliveryPending {
			break
		}
	}
	return r.follower.Await(finishing, r.recorded) == nil
}

// waitOut keeps the lane from being leased again at once. A core that is only
// catching up, as it is after every start, is waited for no longer than it takes.
func (r *round) waitOut(ctx context.Context, trouble error) {
	ctx, cancel := context.WithTimeout(ctx, outageRetry.Max)
	defer cancel()
	for delays := outageRetry.Start(); delays.Wait(ctx); {
		if errors.Is(trouble, projections.ErrStale) && r.config.Core.Ready(ctx) == nil {
			return
		}
	}
}

// try returns what became of a delivery, or nothing if the round ended first.
func (r *round) try(stopping, finishing context.Context, item queue.Item) ([]domain.Event, error) {
	send, dropped, err := r.prepare(stopping, item)
	switch {
	case err != nil || stopping.Err() != nil || time.Since(r.surelyLeasedAt) > roundTime:
		return nil, err
	case dropped != "":
		return []domain.Event{domain.DeliveryDropped{Topic: item.Topic, Reason: dropped}}, nil
	}
	startedAt, began := r.now(), time.Now()
	answer := send(finishing)
	if finishing.Err() != nil { // Our own shutdown is not the receiver's failure.
		return nil, finishing.Err()
	}
	answer.StartedAt, answer.DurationMS = startedAt, time.Since(began).Milliseconds()
	return item.Record(answer, r.lane.Endpoint, rand.Float64(), r.now()), nil
}

// prepare waits until core shows the cause, so that a receiver who calls back sees it.
func (r *round) prepare(ctx context.Context, item queue.Item) (attempt, domain.DropReason, error) {
	ctx, cancel := context.WithTimeout(ctx, roundTime)
	defer cancel()
	if err := r.config.Core.Await(ctx, item.Position); err != nil {
		return nil, "", err
	}
	if item.Kind.IsMail() {
		return r.prepareMail(ctx, item.Delivery)
	}
	send, err := r.prepareForApp(ctx, item.Delivery)
	return send, "", err
}

// prepareForApp takes the app's URL and secrets as they are now.
func (r *round) prepareForApp(ctx context.Context, delivery domain.Delivery) (attempt, error) {
	app, err := r.apps.read(ctx, r.config.Core, delivery.AppID)
	if err != nil {
		return nil, err
	}
	url, prepare := app.WebhookURL, r.prepareWebhook
	if delivery.Kind == domain.LogoutNotice {
		url, prepare = app.BackChannelLogoutURI, r.prepareLogout
	}
	if !app.Exists() || !r.lane.Endpoint.IsAt(url) { // The queue or core has yet to learn of a change.
		return nil, projections.ErrStale
	}
	return prepare(ctx, delivery, app)
}

// record appends an outcome and returns the delivery after it. undisturbed is
// false if the lane is no longer what was leased.
func (r *round) record(ctx context.Context, item queue.Item, events []domain.Event) (after domain.Delivery, undisturbed bool, err error) {
	at := r.now()
	r.recorded, undisturbed, err = r.appendOutcome(ctx, item, events, at)
	if err != nil {
		return after, false, err
	}
	after = item.Evolve(events[0], at)
	if attempted, ok := events[0].(domain.DeliveryAttempted); ok {
		r.lane.Endpoint = r.lane.Endpoint.After(item.Delivery, attempted, at)
		undisturbed = undisturbed && attempted.QuietUntil.IsZero()
	}
	r.observe(after, events)
	return after, undisturbed && len(events) == 1, nil
}
