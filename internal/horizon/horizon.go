// Package horizon finds where a log's traffic begins. Readers decide by that, and never
// by what is physically there: a store may keep removed events for any length of time.
package horizon

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"sync/atomic"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
)

// ErrDamaged means that the log does not show where its horizon is.
var ErrDamaged = errors.New("the log's horizon is damaged")

// ImportStream holds the marks of imports. They are no part of the history, so it
// has the prefix that keeps it out of subscriptions, seals and exports.
const ImportStream = eventlog.ErasablePrefix + "import"

// Import is the data of the mark that ends an import.
type Import struct {
	// Horizon is the one from which the imported file had all traffic.
	Horizon domain.Horizon `json:"horizon,omitzero"`
	// Overrules counts the file's HistoryArchived events. Those beyond Horizon are void here, since their traffic came back.
	Overrules int64 `json:"overrules,omitzero"`
}

// Line is a horizon at its place in one log. The zero value hides nothing.
type Line struct {
	domain.Horizon
	// Next is the first event above the horizon.
	Next eventlog.Record
	// Moves counts the events in domain.HorizonStream.
	Moves  int64
	Import Import
}

// Position is where the live log's traffic begins.
func (l Line) Position() eventlog.Position { return l.Next.Position }

// Hides reports whether an event has left the live log.
func (l Line) Hides(r eventlog.Record) bool {
	return r.Position < l.Position() && domain.Stream(r.Stream).IsTraffic()
}

// Offset turns a position above the horizon into the one that continues the archive's. It is zero unless the log was imported.
func (l Line) Offset() eventlog.Position { return eventlog.Position(l.NextPosition) - l.Position() }

// Renumbered reports whether the lasting events below the horizon have other positions here than in the archive.
func (l Line) Renumbered() bool { return l.Offset() != 0 || l.Import.Overrules > 0 }

// Finder reads a log's horizon.
type Finder struct {
	log   eventlog.Log
	known atomic.Pointer[found]
}

type found struct {
	// from is the ids of the events that the line was made of.
	from [2]uuid.UUID
	line Line
}

// In returns a finder for a log.
func In(log eventlog.Log) *Finder { return &Finder{log: log} }

// Find returns the horizon as it is now. While that stays the same, it costs one small read.
func (f *Finder) Find(ctx context.Context) (Line, error) {
	for tried := (found{from: [2]uuid.UUID{uuid.Max}}); ; {
		last, err := f.log.Last(ctx, string(domain.HorizonStream), ImportStream)
		if err != nil {
			return Line{}, fmt.Errorf("read the horizon: %w", err)
		}
		from := [2]uuid.UUID{last[0].ID, last[1].ID}
		if known := f.known.Load(); known != nil && known.from == from {
			return known.line, nil
		} else if tried.from == from {
			return Line{}, fmt.Errorf("%w: the event after it, revision %d of %s, is missing", ErrDamaged, tried.line.NextRevision, tried.line.NextStream)
		}
		tried.from = from
		if tried.line, err = f.place(ctx, last[0], last[1]); err != nil {
			return Line{}, err
		}
		if tried.line.Next.ID == tried.line.NextID { // Else the horizon may have moved on meanwhile.
			f.known.Store(&tried)
			return tried.line, nil
		}
	}
}

func (f *Finder) place(ctx context.Context, moved, imported eventlog.Record) (line Line, err error) {
	line.Moves = int64(moved.Revision) + 1
	if imported.Revision != eventlog.NoStream {
		err = json.Unmarshal(imported.Data, &line.Import)
	}
	archived := domain.HistoryArchived{Horizon: line.Import.Horizon}
	if err == nil && line.Moves > line.Import.Overrules {
		err = json.Unmarshal(moved.Data, &archived)
	}
	if line.Horizon = archived.Horizon; err != nil {
		return line, fmt.Errorf("%w: %w", ErrDamaged, err)
	} else if line.Seal == 0 {
		return line, nil
	}
	rest, err := f.log.ReadStream(ctx, string(line.NextStream), eventlog.Revision(line.NextRevision-1))
	if len(rest) > 0 {
		line.Next = rest[0]
	}
	return line, err
}
