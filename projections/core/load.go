package core

import (
	"context"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/journal"
)

// snapshotTable is a streamTable that keeps states of type S.
type snapshotTable[S domain.State[S]] interface {
	snapshot(ctx context.Context, c *Model, stream domain.Stream) (journal.Snapshot[S], error)
}

// headLookups has each table's headLookup, by the kind of its streams.
var headLookups = map[string]*lookup{}

func init() {
	for kind, table := range tablesByKind {
		headLookups[kind] = table.headLookup()
	}
}

// Keeps says whether core has rows for streams of this kind.
func Keeps(stream domain.Stream) bool { return tablesByKind[stream.Kind()] != nil }

// Load returns a stream's present state, from its row and the events after it, so that
// the cost does not grow with its history. The log has the last word: if core has no such
// row, or is stale, unreachable or not running, the stream is read whole.
func Load[S domain.State[S]](ctx context.Context, c *Model, stream domain.Stream) (journal.Snapshot[S], error) {
	if table, kept := tablesByKind[stream.Kind()].(snapshotTable[S]); kept && c.freshness.requirement() != nil {
		if row, err := table.snapshot(ctx, c, stream); err == nil {
			return journal.Resume(ctx, c.journal, stream, row)
		}
	}
	return journal.Load[S](ctx, c.journal, stream)
}
