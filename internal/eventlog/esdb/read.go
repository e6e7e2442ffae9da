package esdb

import (
	"context"
	"errors"
	"io"
	"math"
	"slices"
	"strings"

	client "github.com/EventStore/EventStore-Client-Go/v4/esdb"

	"github.com/grantlog/grantlog/internal/eventlog"
)

const (
	largestPage = 1024
	maxPosition = math.MaxInt64
)

// ReadStream implements eventlog.Log.
func (l *Log) ReadStream(ctx context.Context, stream string, after eventlog.Revision) ([]eventlog.Record, error) {
	if err := eventlog.CheckReadStream(stream, after); err != nil {
		return nil, err
	}
	var records []eventlog.Record
	for {
		options := client.ReadStreamOptions{Direction: client.Forwards, From: client.Revision(uint64(after + 1))}
		page, err := call(ctx, l, func(a attempt) (page []eventlog.Record, err error) {
			read, err := a.client.ReadStream(a.ctx, l.prefix+stream, options, largestPage)
			if err != nil {
				return nil, err
			}
			err = drain(read, func(event *client.RecordedEvent) {
				a.heard()
				page = append(page, toRecord(event, stream))
			})
			return page, err
		})
		if truncatedAway(stream, err) {
			return nil, nil
		} else if err != nil {
			return nil, err
		}
		if slices.ContainsFunc(page, marksErasure) {
			return nil, eventlog.ErrErased
		}
		records = append(records, page...)
		if len(page) < largestPage { // A removal that is repeated may show fillers for a moment.
			return slices.DeleteFunc(records, func(r eventlog.Record) bool { return r.Type == fillerType }), nil
		}
		after = page[len(page)-1].Revision
	}
}

// ReadAll implements eventlog.Log.
func (l *Log) ReadAll(ctx context.Context, after eventlog.Position, limit int) ([]eventlog.Record, error) {
	if err := eventlog.CheckLimit(limit); err != nil {
		return nil, err
	}
	if after == 0 {
		var err error
		if after, err = call(ctx, l, l.origin); err != nil {
			return nil, err
		}
	}
	var records []eventlog.Record
	from := startingAt(min(after, maxPosition))
	// A page begins with the event it is read from. Pages grow, since the client
	// cannot ask the server to leave out other people's events.
	for size := min(limit, largestPage-1) + 1; ; size = min(4*size, largestPage) {
		page, err := l.fetchPage(ctx, client.Forwards, from, size)
		if err != nil {
			return nil, err
		}
		for _, event := range page {
			if record, ok := l.visible(event); ok && record.Position > after {
				records, after = append(records, record), record.Position
			}
			if len(records) == limit {
				return records, nil
			}
		}
		if len(page) < size {
			return records, nil
		}
		from = page[len(page)-1].Position
	}
}

// Skip implements eventlog.Log. The server cannot count, so the events are read.
func (l *Log) Skip(ctx context.Context, after eventlog.Position, limit int) (eventlog.Position, int, error) {
	records, err := l.ReadAll(ctx, after, limit)
	if len(records) == 0 {
		return after, 0, err
	}
	return records[len(records)-1].Position, len(records), nil
}

// Verify implements eventlog.Log.
func (l *Log) Verify(ctx context.Context, checkpoint eventlog.Checkpoint) error {
	if checkpoint == (eventlog.Checkpoint{}) {
		return nil
	}
	_, err := call(ctx, l, func(a attempt) (struct{}, error) { return struct{}{}, l.holds(a, checkpoint) })
	return err
}

// holds checks that the checkpoint's event is at its position. The server does
// not: it follows from a position past its end, and skips what lands before it.
func (l *Log) holds(a attempt, checkpoint eventlog.Checkpoint) error {
	if checkpoint == (eventlog.Checkpoint{}) {
		return nil
	}
	if checkpoint.Position > maxPosition {
		return eventlog.ErrCheckpointLost
	}
	page, err := l.readPage(a, client.ReadAllOptions{Direction: client.Forwards, From: startingAt(checkpoint.Position)}, 1)
	if err != nil && !errors.Is(err, errBadPosition) {
		return err
	}
	if len(page) == 1 {
		if record, ok := l.visible(page[0]); ok && record.Checkpoint() == checkpoint {
			return nil
		}
	}
	return eventlog.ErrCheckpointLost
}

// fetchPage reads $all, with the event at from if forwards and without it if
// backwards. Events that are not visible come without their bytes.
func (l *Log) fetchPage(ctx context.Context, direction client.Direction, from client.AllPosition, size int) ([]*client.RecordedEvent, error) {
	return call(ctx, l, func(a attempt) ([]*client.RecordedEvent, error) {
		return l.readPage(a, client.ReadAllOptions{Direction: direction, From: from}, size)
	})
}

func (l *Log) readPage(a attempt, options client.ReadAllOptions, size int) ([]*client.RecordedEvent, error) {
	page, err := l.readPageOnce(a, options, size)
	if _, positioned := options.From.(client.Position); !positioned || !rejected(err) {
		return page, err
	}
	// An ailing server answers the same way. Blame the position only if it is
	// rejected again after a read that works.
	if _, err := l.readPageOnce(a, client.ReadAllOptions{Direction: client.Backwards, From: client.End{}}, 1); err != nil {
		return nil, err
	}
	if page, err = l.readPageOnce(a, options, size); rejected(err) {
		return nil, errBadPosition
	}
	return page, err
}

func (l *Log) readPageOnce(a attempt, options client.ReadAllOptions, size int) (page []*client.RecordedEvent, err error) {
	read, err := a.client.ReadAll(a.ctx, options, uint64(size))
	if err != nil {
		return nil, err
	}
	err = drain(read, func(event *client.RecordedEvent) {
		a.heard()
		if _, ok := l.visible(event); !ok {
			event.Data, event.UserMetadata = nil, nil
		}
		page = append(page, event)
	})
	return page, err
}

// probe reads a stream that no caller can name, so it is never written or erased.
func (l *Log) probe(ctx context.Context, c *client.Client) error {
	read, err := c.ReadStream(ctx, l.prefix+"~probe", client.ReadStreamOptions{}, 1)
	if err != nil {
		return err
	}
	return drain(read, func(*client.RecordedEvent) {})
}

// drain visits the events of a read and closes it. A missing stream is empty.
func drain(read *client.ReadStream, visit func(*client.RecordedEvent)) error {
	defer read.Close()
	for {
		resolved, err := read.Recv()
		switch {
		case err == nil:
			visit(resolved.OriginalEvent())
		case errors.Is(err, io.EOF), streamNotFound(err):
			return nil
		default:
			return err
		}
	}
}

// visible returns the event as a record if it belongs in ReadAll, Head and Subscribe.
func (l *Log) visible(event *client.RecordedEvent) (eventlog.Record, bool) {
	stream, prefixed := strings.CutPrefix(event.StreamID, l.prefix)
	if !prefixed || !eventlog.ValidStream(stream) || eventlog.Erasable(stream) || strings.HasPrefix(event.EventType, "$") || event.EventType == fillerType {
		return eventlog.Record{}, false
	}
	return toRecord(event, stream), true
}

func toRecord(event *client.RecordedEvent, stream string) eventlog.Record {
	return eventlog.Record{
		Event:    eventlog.Event{ID: event.EventID, Type: event.EventType, Data: event.Data, Metadata: event.UserMetadata},
		Stream:   stream,
		Revision: eventlog.Revision(event.EventNumber),
		Position: eventlog.Position(event.Position.Commit),
	}
}

// startingAt relies on commit and prepare positions being equal, as they are
// for everything written over gRPC.
func startingAt(position eventlog.Position) client.AllPosition {
	if position == 0 {
		return client.Start{}
	}
	return client.Position{Commit: uint64(position), Prepare: uint64(position)}
}
