package journal

import (
	"context"
	"slices"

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

// WithAll is the snapshot some events later. It takes time in proportion to their number.
func (s Snapshot[S]) WithAll(entries []Entry) Snapshot[S] {
	collection, isOne := any(s.State).(domain.Collection[S])
	if !isOne || len(entries) == 0 {
		for _, entry := range entries {
			s = s.With(entry)
		}
		return s
	}
	events := make([]domain.Event, len(entries))
	for i, entry := range entries {
		events[i] = entry.Event
	}
	return Snapshot[S]{State: collection.EvolveAll(events), Length: s.Length + int64(len(entries)), Position: entries[len(entries)-1].Position}
}

// CatchUp reads the rest of a stream into a snapshot. A traffic stream that
// has left the live log is dead, and gives the zero state whatever the snapshot was.
func CatchUp[S domain.State[S]](ctx context.Context, j *Journal, stream domain.Stream, from Snapshot[S]) (Snapshot[S], error) {
	if from.Length > 0 && stream.IsTraffic() {
		return Resume(ctx, j, stream, from)
	}
	entries, err := j.Read(ctx, stream, from.Revision())
	from = from.continuedBy(stream, entries)
	from.Current = err == nil
	return from, err
}

// Resume returns what Load would, but reads only a row's last event and those after it.
// That event gives the position, and shows that the log reaches as far as the row.
func Resume[S domain.State[S]](ctx context.Context, j *Journal, stream domain.Stream, row Snapshot[S]) (Snapshot[S], error) {
	if row.Length == 0 {
		return Load[S](ctx, j, stream)
	}
	entries, err := j.Read(ctx, stream, row.Revision()-1)
	if err != nil {
		return row, err
	}
	if len(entries) == 0 {
		return Load[S](ctx, j, stream)
	}
	if entries[0].Revision == row.Revision() {
		row.Position, entries = entries[0].Position, entries[1:]
	}
	row = row.continuedBy(stream, entries)
	row.Current = true
	return row, nil
}

// continuedBy is WithAll for the rest of a stream, whose next events may have been archived.
func (s Snapshot[S]) continuedBy(stream domain.Stream, entries []Entry) Snapshot[S] {
	if len(entries) == 0 || int64(entries[0].Revision) == s.Length || !stream.IsTraffic() {
		return s.WithAll(entries)
	}
	first := slices.IndexFunc(entries, func(entry Entry) bool { return domain.IsSnapshot(entry.Event) })
	if first < 0 { // It had ended, so nothing was carried forward.
		return Snapshot[S]{}
	}
	return Snapshot[S]{Length: int64(entries[first].Revision)}.WithAll(entries[first:])
}

// Load reads a whole stream. It is for when no read model may be running: a request uses core.Load.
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
