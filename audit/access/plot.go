package access

import (
	"context"
	"iter"
	"slices"

	"github.com/grantlog/grantlog/audit"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/internal/seq"
)

// eventsAtOnce is how many events of a story are put in words together.
const eventsAtOnce = 256

// Plot is a story whose events, of which there may be very many, are put in words as they are asked for.
type Plot struct {
	// Heading is the story with an empty list of events.
	Heading Story
	trail   *audit.Trail
	entries []journal.Entry
}

// Events yields the story's events after a position, which may be zero.
func (p Plot) Events(ctx context.Context, after eventlog.Position) iter.Seq2[audit.Record, error] {
	var rest []journal.Entry
	if first := slices.IndexFunc(p.entries, func(entry journal.Entry) bool { return entry.Position > after }); first >= 0 {
		rest = p.entries[first:]
	}
	return seq.Batches(func() ([]audit.Record, bool, error) {
		records, err := p.trail.Describe(ctx, rest[:min(len(rest), eventsAtOnce)]...)
		rest = rest[len(records):]
		return records, len(rest) > 0, err
	})
}
