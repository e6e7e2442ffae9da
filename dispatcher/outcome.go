package dispatcher

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"time"

	"github.com/grantlog/grantlog/dispatcher/queue"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/backoff"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
)

// recordRetry has jitter, since every lane meets the same outage at the same time.
var recordRetry = backoff.Policy{Initial: outageRetry.Initial, Max: outageRetry.Max, Jitter: 0.5}

// appendOutcome keeps trying until ctx ends: the attempt has happened, and
// forgetting it would send the delivery again. uncontested is false if something else
// reached the delivery's stream first.
func (d *Dispatcher) appendOutcome(ctx context.Context, item queue.Item, events []domain.Event, at time.Time) (position eventlog.Position, uncontested bool, err error) {
	w := journal.Write{Stream: domain.DeliveryStream(item.ID), Expected: item.Revision, Events: events, At: at, Actor: domain.System}
	for delays := recordRetry.Start(); ; {
		if position, err = d.config.Journal.Append(ctx, w); err == nil {
			return position, w.Expected == item.Revision, nil
		}
		if errors.Is(err, eventlog.ErrConflict) {
			var newer []journal.Entry
			if newer, err = d.config.Journal.Read(ctx, w.Stream, w.Expected); len(newer) > 0 {
				last := newer[len(newer)-1]
				// An append that seemed to fail may have gone through.
				if slices.ContainsFunc(newer, func(entry journal.Entry) bool { return reflect.DeepEqual(entry.Event, events[0]) }) {
					return last.Position, false, nil
				}
				w.Expected = last.Revision
			} else if line, err := d.config.Journal.Horizon().Find(ctx); err == nil && item.Position < line.Position() {
				return line.Position(), false, nil // It was sent again just as the horizon passed it, and its stream is gone.
			}
		}
		if err != nil {
			d.errors.report("cannot record an attempt; retrying", err)
		}
		if !delays.Wait(ctx) {
			return 0, false, ctx.Err()
		}
	}
}

// observe counts an outcome, and logs those that need a person.
func (d *Dispatcher) observe(after domain.Delivery, events []domain.Event) {
	d.outcomes.WithLabelValues(channelOf(after.Kind), outcomeLabels[after.Status]).Inc()
	if _, paused := events[len(events)-1].(domain.EndpointPaused); paused {
		d.config.Logger.Warn("paused a webhook endpoint that has failed for days", "app", after.AppID)
	} else if after.Status == domain.DeliveryFailed {
		d.config.Logger.Warn("gave up on a delivery", "delivery", after.ID, "kind", after.Kind)
	}
}
