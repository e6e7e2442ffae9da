package eventlog

import (
	"context"

	"github.com/dustin/go-humanize"
)

// Size is the room that a log takes, as far as its store can say.
type Size struct {
	Bytes   int64   `json:"bytes"`
	Measure Measure `json:"measure"`
}

func (s Size) String() string {
	if s.Measure == Span {
		return "at most " + humanize.Bytes(uint64(s.Bytes))
	}
	return humanize.Bytes(uint64(s.Bytes))
}

// Measure says what a Size counts.
type Measure string

const (
	// Disk is the files of the log's table and indexes. Postgres reuses the room of deleted events, but seldom returns it.
	Disk Measure = "disk"
	// Span is how far the store's own log has advanced between this log's first event and its newest.
	// It includes other programs' events and what was scavenged, so it never falls.
	Span Measure = "span"
)

// Inspector is what both stores offer to operators, besides Log. Wrappers of a log do not pass it on.
type Inspector interface {
	// Size costs the same however long the log is.
	Size(ctx context.Context) (Size, error)
	// TryWrite goes as far towards an append as it can without storing an event.
	TryWrite(ctx context.Context) error
}

// Store is a log as esdb or postgres opens it.
type Store interface {
	Log
	Inspector
}
