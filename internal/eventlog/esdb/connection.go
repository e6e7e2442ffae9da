package esdb

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	client "github.com/EventStore/EventStore-Client-Go/v4/esdb"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"
)

const (
	// dialPause separates dials, however many callers want a connection.
	dialPause = 200 * time.Millisecond
	// maxRedirects bounds the chase when nodes disagree about their leader.
	maxRedirects = 3
	// drainTimeout is when a call still inside a retired client counts as stuck.
	drainTimeout = time.Minute
)

var (
	errRetired        = errors.New("the connection was replaced")
	errClientPanicked = errors.New("the EventStoreDB client panicked")
)

// A connection is one official client, used from its first answer by the leader
// until its first trouble. It is then retired whole: left to find a server
// again, the client leaks its socket, dies for good and strands its callers.
type connection struct {
	// lifetime is the parent of every call's context, and ends on retirement.
	lifetime context.Context
	retire   context.CancelFunc

	dialed chan struct{} // Closed once client or err is set.
	client *client.Client
	err    error

	// inUse is shared by calls, and taken alone to close the client.
	inUse sync.RWMutex
}

// dialer keeps one connection at a time.
type dialer struct {
	config client.Configuration
	// probe is a cheap call that only a working leader answers.
	probe func(context.Context, *client.Client) error

	mu       sync.Mutex
	current  *connection
	nextDial time.Time
}

// connection returns the current one, or starts one that lasts no longer than
// lifetime. Wait for dialed before using it.
func (d *dialer) connection(lifetime context.Context) *connection {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.current == nil || d.current.lifetime.Err() != nil {
		d.current = &connection{dialed: make(chan struct{})}
		d.current.lifetime, d.current.retire = context.WithCancel(leaderOnly(lifetime))
		go d.maintain(d.current, d.nextDial)
	}
	return d.current
}

// leaderOnly stops a follower from answering out of its lagging copy. The
// client's RequiresLeader option is meant to, but never sends the header.
func leaderOnly(ctx context.Context) context.Context {
	return metadata.AppendToOutgoingContext(ctx, "requires-leader", "true")
}

func (d *dialer) maintain(c *connection, notBefore time.Time) {
	c.err = sleep(c.lifetime, time.Until(notBefore))
	if c.err == nil {
		c.err = recovering(func() error { return d.dial(c) })
	}
	d.mu.Lock()
	d.nextDial = time.Now().Add(dialPause)
	d.mu.Unlock()
	if c.err != nil {
		c.retire()
	}
	close(c.dialed)

	<-c.lifetime.Done()
	c.closeWhenDrained()
}

// dial is the client's only user until it has found the leader, so nobody can
// be queued behind a discovery that fails.
func (d *dialer) dial(c *connection) (err error) {
	config := d.config
	config.Logger = c.overhear
	if c.client, err = client.NewClient(&config); err != nil {
		return err
	}
	if _, err := c.client.GetServerVersion(); err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(c.lifetime, silenceLimit)
	defer cancel()
	for range maxRedirects {
		// On this answer the client moves to the node that was named as leader.
		if err = d.probe(ctx, c.client); clientCode(err) != client.ErrorCodeNotLeader {
			break
		}
	}
	return err
}

// overhear is the client's logger, and prints nothing. The client logs a lost
// connection just before it arms its own rediscovery, which makes this the last
// moment to keep new calls from setting that off.
func (c *connection) overhear(_ client.LogLevel, _ string, args ...any) {
	select {
	case <-c.dialed:
	default:
		return
	}
	for _, arg := range args {
		if err, ok := arg.(error); ok && status.Code(err) == codes.Unavailable {
			c.retire()
		}
	}
}

// use runs work with the client, unless the connection has been retired.
func (c *connection) use(work func(*client.Client) error) error {
	if !c.inUse.TryRLock() {
		return errRetired
	}
	defer c.inUse.RUnlock()
	if c.lifetime.Err() != nil {
		return errRetired
	}
	return recovering(func() error { return work(c.client) })
}

// closeWhenDrained waits because closing the client makes calls in flight panic.
// For a call that is stuck inside it, that panic is the only way out.
func (c *connection) closeWhenDrained() {
	if c.client == nil {
		return
	}
	closeClient := func() { _ = c.client.Close() }
	defer time.AfterFunc(drainTimeout, closeClient).Stop()
	c.inUse.Lock()
	defer c.inUse.Unlock()
	closeClient()
}

func recovering(work func() error) (err error) {
	defer func() {
		if reason := recover(); reason != nil {
			err = fmt.Errorf("%w: %v", errClientPanicked, reason)
		}
	}()
	return work()
}

func sleep(ctx context.Context, duration time.Duration) error {
	select {
	case <-time.After(duration):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
