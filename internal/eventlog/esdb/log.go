// Package esdb keeps the event log in EventStoreDB, through the official client.
//
// Unaided, that client dies after a short outage, can ignore contexts, reads from
// lagging followers and never resubscribes. connection.go, call.go and feed.go
// make up for that; docs/event-log.md lists each fault and its remedy.
package esdb

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"sync/atomic"

	client "github.com/EventStore/EventStore-Client-Go/v4/esdb"

	"github.com/grantlog/grantlog/internal/eventlog"
)

// Log is an eventlog.Log in the streams of one prefix.
type Log struct {
	prefix  string
	dialer  dialer
	scanned atomic.Pointer[headScan]
	// begun says that the log is known to have its origin, or events without one.
	begun atomic.Bool

	lifetime context.Context
	end      context.CancelFunc
}

var _ eventlog.Log = (*Log)(nil)

// Open checks its arguments, and leaves connecting to the first call. The prefix
// ends in a dot and starts the name of every stream. No error contains the password.
func Open(url, prefix string) (*Log, error) {
	if err := checkPrefix(prefix); err != nil {
		return nil, err
	}
	config, err := parseURL(url)
	if err != nil {
		return nil, fmt.Errorf("the EventStoreDB URL is not valid: %w", err)
	}
	l := &Log{prefix: prefix}
	l.dialer.config, l.dialer.probe = *config, l.probe
	l.lifetime, l.end = context.WithCancel(context.Background())
	return l, nil
}

// Append implements eventlog.Log.
func (l *Log) Append(ctx context.Context, stream string, expected eventlog.Revision, events ...eventlog.Event) (eventlog.Position, error) {
	if err := eventlog.CheckAppend(stream, expected, events); err != nil {
		return 0, err
	}
	if err := l.markOriginIfEmpty(ctx); err != nil {
		return 0, err
	}
	position, err := l.write(ctx, stream, expected, events...)
	if truncatedAway(stream, err) {
		return 0, eventlog.ErrConflict
	}
	return position, err
}

func (l *Log) write(ctx context.Context, stream string, expected eventlog.Revision, events ...eventlog.Event) (eventlog.Position, error) {
	options := client.AppendToStreamOptions{ExpectedRevision: client.NoStream{}, Deadline: new(silenceLimit)}
	if expected != eventlog.NoStream {
		options.ExpectedRevision = client.Revision(uint64(expected))
	}
	proposed := make([]client.EventData, len(events))
	for i, event := range events {
		proposed[i] = propose(event)
	}
	written, err := call(ctx, l, func(a attempt) (*client.WriteResult, error) {
		// After a failed send the client reads what gRPC writes on cancellation, with no
		// lock. So an append that is given up runs on until it fails, or until its deadline.
		return a.client.AppendToStream(context.WithoutCancel(a.ctx), l.prefix+stream, options, proposed...)
	})
	if err != nil {
		return 0, err
	}
	// Zero would tell a caller who waits for the event that it has been seen.
	if written.CommitPosition == 0 {
		return 0, errors.New("EventStoreDB gave an append no position: Grantlog's streams must not expire")
	}
	return eventlog.Position(written.CommitPosition), nil
}

// propose copies the event, since an attempt can outlast a caller who gives up.
func propose(event eventlog.Event) client.EventData {
	contentType := client.ContentTypeBinary
	if json.Valid(event.Data) {
		contentType = client.ContentTypeJson // The server's own tools then show it as text.
	}
	return client.EventData{
		EventID:     event.ID,
		EventType:   event.Type,
		ContentType: contentType,
		Data:        bytes.Clone(event.Data),
		Metadata:    bytes.Clone(event.Metadata),
	}
}

// Close implements eventlog.Log.
func (l *Log) Close() { l.end() }
