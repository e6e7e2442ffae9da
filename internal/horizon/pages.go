package horizon

import (
	"context"
	"iter"
	"slices"

	"github.com/grantlog/grantlog/internal/eventlog"
)

// Page is some events of the live log, and the horizon as it was after they were read.
// If that is past the place where the page began, traffic may be missing from it.
type Page struct {
	Records []eventlog.Record
	Line    Line
}

// Pages is eventlog.Pages without the traffic that the horizon hides. A page may so be empty.
func (f *Finder) Pages(ctx context.Context, after, through eventlog.Position, progress eventlog.Progress) iter.Seq2[Page, error] {
	return func(yield func(Page, error) bool) {
		for records, err := range eventlog.Pages(ctx, f.log, after, through, progress) {
			var line Line
			if err == nil {
				line, err = f.Find(ctx)
			}
			if !yield(Page{Records: slices.DeleteFunc(records, line.Hides), Line: line}, err) || err != nil {
				return
			}
		}
	}
}

// Above yields the events above a line, after one position and up to another. The
// caller must see to it that the horizon does not pass them meanwhile, or check that afterwards.
func (l Line) Above(ctx context.Context, log eventlog.Log, after, through eventlog.Position, progress eventlog.Progress) iter.Seq2[[]eventlog.Record, error] {
	return func(yield func([]eventlog.Record, error) bool) {
		// A log reads only from a position that it gave out, and the event before Next may be gone.
		if after < l.Position() && l.Position() <= through && !yield([]eventlog.Record{l.Next}, nil) {
			return
		}
		eventlog.Pages(ctx, log, max(after, l.Position()), through, progress)(yield)
	}
}

// Count counts the events of the live log, by reading them. progress may be nil.
func (f *Finder) Count(ctx context.Context, progress eventlog.Progress) (events int, _ error) {
	head, err := f.log.Head(ctx)
	if err != nil {
		return 0, err
	}
	for page, err := range f.Pages(ctx, 0, head, progress) {
		if err != nil {
			return 0, err
		}
		events += len(page.Records)
	}
	return events, nil
}

// Lasting yields the first lasting events below the horizon, up to so many.
func (f *Finder) Lasting(ctx context.Context, limit int64) iter.Seq2[[]eventlog.Record, error] {
	return func(yield func([]eventlog.Record, error) bool) {
		line, err := f.Find(ctx)
		if err != nil {
			yield(nil, err)
			return
		}
		for page, err := range f.Pages(ctx, 0, max(line.Position(), 1)-1, nil) {
			records := page.Records[:min(int64(len(page.Records)), limit)]
			if limit -= int64(len(records)); !yield(records, err) || limit == 0 {
				return
			}
		}
	}
}
