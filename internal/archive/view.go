package archive

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"sync"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/horizon"
)

// File is one of the archive's files, as the log lists it.
type File struct {
	domain.ArchiveFile
	FirstPosition eventlog.Position
	// Ends is the horizon at its end.
	Ends domain.Horizon
}

// View is how history is divided at one moment.
type View struct {
	horizon.Line
	// Files are oldest first, and leave out those that have expired.
	Files []File
	// Expired is the newest of those, or zero. Expiry gave it up.
	Expired File
	Expiry  domain.ArchiveFileExpired
	// Expiries counts the events in domain.ExpiryStream.
	Expiries int64
	history  *History
}

// LiveFrom is the position in history of the first event above the horizon, or zero if there is no horizon.
func (v View) LiveFrom() eventlog.Position { return eventlog.Position(v.NextPosition) }

// InLog turns a position in history into one in the live log. Any below the horizon gives zero.
func (v View) InLog(position eventlog.Position) eventlog.Position {
	if position < v.LiveFrom() {
		return 0
	}
	return position - v.Offset()
}

// InHistory undoes InLog, in place, for events above the horizon.
func (v View) InHistory(records []eventlog.Record) []eventlog.Record {
	for i := range records {
		records[i].Position += v.Offset()
	}
	return records
}

// CheckStore fails unless the store has the newest file, so that a node with another URL does not split the archive.
func (v View) CheckStore(ctx context.Context) error {
	if len(v.Files) == 0 {
		return nil
	} else if v.history.store == nil {
		return ErrNoStore
	}
	newest := v.Files[len(v.Files)-1]
	_, err := readPart(ctx, v.history.store, newest.Name, 0, 1)
	return err
}

// Only is the view with one of its files, and no others.
func (v View) Only(file File) View {
	v.Files = []File{file}
	return v
}

// View reads only what is new since the last call.
func (h *History) View(ctx context.Context) (View, error) {
	view := View{history: h}
	last, err := h.log.Last(ctx, string(domain.ExpiryStream)) // Before the horizon, which then has the file that it names.
	if err == nil {
		view.Line, err = h.horizon.Find(ctx)
	}
	if err != nil || view.Seal == 0 {
		return view, err
	}
	if view.Files, err = h.catalogue.upTo(ctx, h.log, view.Line); err != nil || last[0].Revision == eventlog.NoStream {
		return view, err
	}
	err = json.Unmarshal(last[0].Data, &view.Expiry)
	expired := slices.IndexFunc(view.Files, func(f File) bool { return f.Name == view.Expiry.Name })
	if err != nil || expired < 0 {
		return view, fmt.Errorf("%w: the newest expiry names no archived file", horizon.ErrDamaged)
	}
	view.Expired, view.Files, view.Expiries = view.Files[expired], view.Files[expired+1:], int64(last[0].Revision)+1
	return view, nil
}

// catalogue mirrors domain.HorizonStream.
type catalogue struct {
	mu sync.Mutex
	// files is the chain that ends with the newest event that was read. Views share it, so it is only ever appended to.
	files  []File
	newest eventlog.Record
}

func (c *catalogue) upTo(ctx context.Context, log eventlog.Log, line horizon.Line) ([]File, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for range 2 {
		end, found := slices.BinarySearchFunc(c.files, line.Seal, func(f File, seal int64) int { return cmp.Compare(f.Ends.Seal, seal) })
		if found && c.files[end].Ends.Signature == line.Signature {
			return c.files[: end+1 : end+1], nil
		}
		if err := c.catchUp(ctx, log); err != nil {
			return nil, err
		}
	}
	return nil, fmt.Errorf("%w: no archived file ends at seal %d", horizon.ErrDamaged, line.Seal)
}

func (c *catalogue) catchUp(ctx context.Context, log eventlog.Log) error {
	records, err := log.ReadStream(ctx, string(domain.HorizonStream), c.newest.Revision-1)
	if err != nil {
		return fmt.Errorf("list the archive's files: %w", err)
	}
	if c.newest.Stream != "" && (len(records) == 0 || records[0].ID != c.newest.ID) { // The log was restored.
		c.files, c.newest = nil, eventlog.Record{}
		return c.catchUp(ctx, log)
	}
	for _, record := range records {
		var archived domain.HistoryArchived
		if err := json.Unmarshal(record.Data, &archived); err != nil {
			return fmt.Errorf("%w: %w", horizon.ErrDamaged, err)
		}
		if record.ID != c.newest.ID {
			c.add(archived)
		}
		c.newest = record
	}
	return nil
}

// add drops the files that the new one replaces, as when a log is archived again after the import of a whole export.
func (c *catalogue) add(archived domain.HistoryArchived) {
	file := File{ArchiveFile: archived.File, Ends: archived.Horizon}
	for len(c.files) > 0 && c.files[len(c.files)-1].Ends.Seal > file.AfterSeal {
		c.files = slices.Clip(c.files[:len(c.files)-1])
	}
	if len(c.files) > 0 {
		file.FirstPosition = eventlog.Position(c.files[len(c.files)-1].Ends.NextPosition)
	}
	c.files = append(c.files, file)
}
