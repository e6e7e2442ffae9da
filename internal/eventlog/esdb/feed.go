package esdb

import (
	"context"
	"time"

	client "github.com/EventStore/EventStore-Client-Go/v4/esdb"

	"github.com/grantlog/grantlog/internal/eventlog"
)

const (
	// feedBuffer bounds what a slow consumer costs; beyond it the server waits.
	feedBuffer = 1024
	// searchWindow is how many events the server scans at a time, and between its
	// checkpoints. On 23.10 those fill the live buffer, so at the default of 32 a
	// neighbour's burst drops the subscription, which then scans it all again.
	searchWindow = 1024
	// pulseInterval paces the probes that tell a quiet log from a frozen server.
	pulseInterval = time.Second
	// A drop is fruitless if it comes at once and before any event. Such drops are
	// retried after a pause, and several in a row are an outage.
	fruitlessDropPause = 100 * time.Millisecond
	maxFruitlessDrops  = 5
)

// A feed follows $all into a buffer, through dropped subscriptions, until it is
// stopped or the log is out of reach.
type feed struct {
	log  *Log
	stop context.CancelCauseFunc
	// place is the last record put in the buffer.
	place eventlog.Checkpoint

	records chan eventlog.Record
	ended   chan struct{}
	err     error // Set before either channel is closed.
}

func (l *Log) startFeed(from eventlog.Checkpoint) *feed {
	ctx, stop := context.WithCancelCause(l.lifetime)
	f := &feed{log: l, stop: stop, place: from, records: make(chan eventlog.Record, feedBuffer), ended: make(chan struct{})}
	go f.takePulse(ctx)
	go func() {
		// The first reason to stop wins: it may be the pulse's, or Close.
		stop(recovering(func() error { return f.follow(ctx) }))
		if f.err = l.interruption(context.Background()); f.err == nil {
			f.err = context.Cause(ctx)
		}
		close(f.ended)
		close(f.records)
	}()
	return f
}

// spent returns why the feed ended, once it has and its buffer is empty.
func (f *feed) spent() error {
	select {
	case <-f.ended:
		if len(f.records) == 0 {
			return f.err
		}
	default:
	}
	return nil
}

// takePulse also moves the feed off a node that has stopped being the leader:
// the probe retires the connection, which drops the subscription.
func (f *feed) takePulse(ctx context.Context) {
	for sleep(ctx, pulseInterval) == nil {
		_, err := call(ctx, f.log, func(a attempt) (struct{}, error) { return struct{}{}, f.log.probe(a.ctx, a.client) })
		if err != nil {
			f.stop(err)
		}
	}
}

func (f *feed) follow(ctx context.Context) error {
	for fruitless := 0; ; {
		round, endRound := context.WithCancel(ctx)
		live, err := f.subscribe(round)
		if err != nil {
			endRound()
			return err
		}
		began := time.Now()
		events, dropped := f.fill(round, live)
		endRound()
		if events > 0 || time.Since(began) > pulseInterval {
			fruitless = 0
			continue
		}
		if fruitless++; fruitless == maxFruitlessDrops {
			return unavailable(dropped)
		}
		if err := sleep(ctx, fruitlessDropPause); err != nil {
			return err
		}
	}
}

// subscribe resumes from an event of ours, never from one of the server's own
// checkpoints, since only an event can prove that this is still the same log.
// The proof and the subscription share an attempt, and so a server.
func (f *feed) subscribe(ctx context.Context) (*client.Subscription, error) {
	place := f.place
	return call(ctx, f.log, func(a attempt) (*client.Subscription, error) {
		after, err := place.Position, f.log.holds(a, place)
		if err == nil && after == 0 {
			after, err = f.log.origin(a)
		}
		if err != nil {
			return nil, err
		}
		// It must outlive the attempt, unless that is given up while it opens.
		lasting, abandon := context.WithCancel(leaderOnly(ctx))
		defer context.AfterFunc(a.ctx, abandon)()
		return a.client.SubscribeToAll(lasting, client.SubscribeToAllOptions{
			From:            startingAt(after),
			Filter:          &client.SubscriptionFilter{Type: client.StreamFilterType, Prefixes: []string{f.log.prefix}},
			MaxSearchWindow: searchWindow,
		})
	})
}

// fill buffers the subscription's records until it ends, and says why it did.
func (f *feed) fill(ctx context.Context, live *client.Subscription) (events int, dropped error) {
	defer func() { _ = live.Close() }()
	for {
		message := live.Recv()
		if message.SubscriptionDropped != nil {
			return events, message.SubscriptionDropped.Error
		}
		if message.EventAppeared == nil {
			continue
		}
		events++
		record, ok := f.log.visible(message.EventAppeared.OriginalEvent())
		if !ok || record.Position <= f.place.Position {
			continue
		}
		select {
		case f.records <- record:
			f.place = record.Checkpoint()
		case <-ctx.Done():
			return events, ctx.Err()
		}
	}
}
