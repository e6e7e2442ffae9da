package archive

import (
	"context"
	"iter"
	"slices"

	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/horizon"
	"github.com/grantlog/grantlog/internal/logfile"
)

// cachedSummaries take up to about 30 MiB.
const cachedSummaries = 64

// History is the archive up to the horizon, and the live log after it. Its positions
// are the archive's: an event keeps its own when it is archived, and after an import of the live log.
type History struct {
	log       eventlog.Log
	horizon   *horizon.Finder
	store     Store
	catalogue catalogue
	summaries *lru.Cache[string, []Frame]
}

// NewHistory returns a log's history. With a nil store, what needs the archive fails with ErrNoStore.
func NewHistory(log eventlog.Log, store Store) *History {
	summaries, _ := lru.New[string, []Frame](cachedSummaries) // Fails only for a size below 1.
	return &History{log: log, horizon: horizon.In(log), store: store, summaries: summaries}
}

// Log is the live log.
func (h *History) Log() eventlog.Log { return h.log }

// Store is where the archive is, or nil.
func (h *History) Store() Store { return h.store }

// Head returns the position of the newest event.
func (h *History) Head(ctx context.Context) (eventlog.Position, error) {
	line, err := h.horizon.Find(ctx)
	if err != nil {
		return 0, err
	}
	head, err := h.log.Head(ctx)
	return head + line.Offset(), err
}

// Steady returns what read makes of a view. If the horizon moves meanwhile, it runs read again.
func Steady[T any](ctx context.Context, h *History, read func(View) (T, error)) (result T, _ error) {
	for {
		view, err := h.View(ctx)
		if err != nil {
			return result, err
		}
		if result, err = read(view); err != nil {
			return result, err
		}
		if line, err := h.horizon.Find(ctx); err != nil || line.Seal == view.Seal {
			return result, err
		}
	}
}

// Pages yields what a search needs, oldest first and up to a position. The horizon may move meanwhile. progress may be nil.
func (h *History) Pages(ctx context.Context, s Search, through eventlog.Position, progress eventlog.Progress) iter.Seq2[[]eventlog.Record, error] {
	return func(yield func([]eventlog.Record, error) bool) {
		var events int
		handOn := func(page []eventlog.Record, err error) bool {
			if err == nil && len(page) == 0 {
				return true
			} else if err == nil {
				last := page[len(page)-1]
				if s.After, events = last.Position, events+len(page); progress != nil {
					progress(eventlog.Covered{Events: events, Last: last})
				}
			}
			return yield(page, err) && err == nil
		}
		for s.Before = through + 1; h.pagesOfOneView(ctx, &s, handOn); {
		}
	}
}

// pagesOfOneView reports whether the horizon overtook it. handOn moves the search on.
func (h *History) pagesOfOneView(ctx context.Context, s *Search, handOn func([]eventlog.Record, error) bool) (overtaken bool) {
	view, err := h.View(ctx)
	if err == nil {
		err = view.CheckCursor(s.After)
	}
	if err != nil {
		return handOn(nil, err)
	}
	for page, err := range view.Archived(ctx, *s) {
		if !handOn(page, err) {
			return false
		}
	}
	s.After = max(s.After, max(view.LiveFrom(), 1)-1)
	for page, err := range view.Above(ctx, h.log, view.InLog(s.After), view.InLog(s.Before-1), nil) {
		var line horizon.Line
		if err == nil {
			line, err = h.horizon.Find(ctx)
		}
		if line.Seal > view.Seal && view.InLog(s.After) < line.Position() {
			return true
		}
		if !handOn(view.InHistory(page), err) {
			return false
		}
	}
	line, err := h.horizon.Find(ctx) // The rest may have looked empty only because it was removed.
	return handOn(nil, err) && line.Seal > view.Seal && s.After < s.Before-1
}

// CheckCursor refuses to go on from a position if events after it have expired. Zero asks for whatever there is.
func (v View) CheckCursor(after eventlog.Position) error {
	if 0 < after && after < eventlog.Position(v.Expired.LastPosition) {
		return domain.Refuse(domain.InvalidRequest, "events after position %d have expired: history now begins after position %d", after, v.Expired.LastPosition)
	}
	return nil
}

// ReadAll returns up to limit events after a position. Use it within Steady.
func (v View) ReadAll(ctx context.Context, after eventlog.Position, limit int) (records []eventlog.Record, _ error) {
	if err := v.CheckCursor(after); err != nil {
		return nil, err
	}
	for page, err := range v.Archived(ctx, Search{After: after}) {
		if records = append(records, page...); err != nil || len(records) >= limit {
			return records[:min(limit, len(records))], err
		}
	}
	var live []eventlog.Record
	if after < v.LiveFrom() {
		live = append(live, v.Next)
	}
	if room := limit - len(records) - len(live); room > 0 {
		rest, err := v.history.log.ReadAll(ctx, max(v.InLog(after), v.Position()), room)
		if err != nil {
			return nil, err
		}
		live = append(live, rest...)
	}
	return slices.Concat(records, v.InHistory(live)), nil
}

// ForExport is all of history that has not expired, or only the live log.
func (h *History) ForExport(ctx context.Context, liveOnly bool) (logfile.Source, error) {
	view, err := h.View(ctx)
	source := logfile.Source{Log: h.log, Begins: view.Expired.Ends, Offset: view.Offset(),
		Pages: func(after, through eventlog.Position, progress eventlog.Progress) iter.Seq2[[]eventlog.Record, error] {
			return h.Pages(ctx, Search{After: after}, through, progress)
		}}
	if liveOnly {
		source.Begins = view.Horizon
	} else if err == nil && h.store == nil && len(view.Files) > 0 {
		err = ErrNoStore
	}
	return source, err
}
