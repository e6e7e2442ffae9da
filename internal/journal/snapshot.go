package journal

import (
	"context"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
)

// Snapshot is a stream's state after its first Length events. The zero value
// is a stream of which nothing is known yet.
type Snapshot[S domain.State[S]] struct {
	State  S
	Length int64
	// Position is that of the last event, or zero if the snapshot is a read model's row.
	Position eventlog.Position
	// Current says that the stream was just read to its end.
	Current bool
}

// Revision is the number of the last event, at which the next append goes.
func (s Snapshot[S]) Revision() eventlog.Revision { return eventlog.Revision(s.Length - 1) }

// With is the snapshot one event later.
func (s Snapshot[S]) With(entry Entry) Snapshot[S] {
	return Snapshot[S]{State: s.State.Evolve(entry.Event, entry.Time), Length: s.Length + 1, Position: entry.Position}
}

// CatchUp reads the rest of a stream into a snapshot.
func CatchUp[S domain.State[S]](ctx context.Context, j *Journal, stream domain.Stream, from Snapshot[S]) (Snapshot[S], error) {
	entries, err := j.Read(ctx, stream, from.Revision())
	for _, entry := range entries {
		from = from.With(entry)
	}
	from.Current = err == nil
	return from, err
}

// Load reads a whole stream.
func Load[S domain.State[S]](ctx context.Context, j *Journal, stream domain.Stream) (Snapshot[S], error) {
	return CatchUp(ctx, j, stream, Snapshot[S]{})
}

// PositionOf returns the position of a snapshot's last event, asking the log if the snapshot is a row.
func PositionOf[S domain.State[S]](ctx context.Context, j *Journal, stream domain.Stream, snapshot Snapshot[S]) (eventlog.Position, error) {
	if snapshot.Position != 0 || snapshot.Length == 0 {
		return snapshot.Position, nil
	}
	entries, err := j.Read(ctx, stream, snapshot.Revision()-1)
	if len(entries) == 0 {
		return 0, err
	}
	return entries[0].Position, err
}
