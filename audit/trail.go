// Package audit reads the log for people who need to know what happened. It
// takes only the right to read the log; keys add the personal fields.
//
// The sub-packages build on it: access (who could reach what, and a grant's
// story), findings, seal, format, index (the read model) and investigate (all of
// these as a running server offers them).
package audit

import (
	"context"
	"fmt"
	"iter"
	"slices"

	"github.com/google/uuid"
	"golang.org/x/sync/errgroup"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/internal/keys"
)

const parallelReads = 8

// Trail is the log as an audit trail.
type Trail struct {
	log eventlog.Log
	// journal has the keys. Without it, personal fields read as Sealed.
	journal *journal.Journal
	// Progress, if set, hears how far each pass over the log has come.
	Progress eventlog.Progress
	// AppsCalled, if set, finds the apps that have a name, and so saves a pass over the log.
	AppsCalled func(ctx context.Context, name string) ([]domain.App, error)

	// remembered is set by Remembering.
	remembered *directory
}

// New returns the trail of a log. The journal may be nil.
func New(log eventlog.Log, j *journal.Journal) *Trail { return &Trail{log: log, journal: j} }

// Opens reports whether personal fields can be read.
func (t *Trail) Opens() bool { return t.journal != nil }

// Ring returns the installation's keys, or nil if the reader lacks the master key.
func (t *Trail) Ring() *keys.Ring {
	if t.Opens() && t.journal.Ring().Whole() {
		return t.journal.Ring()
	}
	return nil
}

// Head returns the position of the newest event.
func (t *Trail) Head(ctx context.Context) (eventlog.Position, error) { return t.log.Head(ctx) }

// HeadFrom is Head for a reader who resumes. It refuses a position that would silently skip events to come.
func (t *Trail) HeadFrom(ctx context.Context, after eventlog.Position) (eventlog.Position, error) {
	head, err := t.Head(ctx)
	if err == nil && head < after {
		err = domain.Refuse(domain.InvalidRequest, "position %d is past the end of the log, at %d: it is from another log, or this one was restored", after, head)
	}
	return head, err
}

// Replay yields the matching events after a position, oldest first, up to the
// newest at the time of the call.
func (t *Trail) Replay(ctx context.Context, f Filter, after eventlog.Position) iter.Seq2[[]Record, error] {
	return func(yield func([]Record, error) bool) {
		head, err := t.HeadFrom(ctx, after)
		if err != nil {
			yield(nil, err)
			return
		}
		t.replay(ctx, f, after, head)(yield)
	}
}

func (t *Trail) replay(ctx context.Context, f Filter, after, through eventlog.Position) iter.Seq2[[]Record, error] {
	return func(yield func([]Record, error) bool) {
		names := t.newDirectory()
		for page, err := range t.pages(ctx, f, after, through) {
			var records []Record
			if err == nil {
				records, err = names.describeMatches(ctx, f, page)
			}
			if !yield(records, err) || err != nil {
				return
			}
		}
	}
}

// pages reads what could match: one stream for a grant, and otherwise the log.
func (t *Trail) pages(ctx context.Context, f Filter, after, through eventlog.Position) iter.Seq2[[]eventlog.Record, error] {
	if f.Grant == uuid.Nil {
		return eventlog.Pages(ctx, t.log, after, through, t.Progress)
	}
	return func(yield func([]eventlog.Record, error) bool) {
		page, err := t.log.ReadStream(ctx, string(domain.GrantStream(f.Grant)), eventlog.NoStream)
		yield(slices.DeleteFunc(page, func(r eventlog.Record) bool { return r.Position <= after || r.Position > through }), err)
	}
}

// Scan visits the matching events as they are stored, which is quicker than
// Replay, until visit says to stop. It does not heed the filter's Network, and
// fails on an event that it cannot read.
func (t *Trail) Scan(ctx context.Context, f Filter, visit func(journal.Entry) (more bool)) error {
	head, err := t.Head(ctx)
	if err != nil {
		return err
	}
	mayMatch := f.sieve()
	for page, err := range t.pages(ctx, f, 0, head) {
		if err != nil {
			return err
		}
		for _, stored := range page {
			if !mayMatch(stored) {
				continue
			}
			entry, err := journal.Decode(stored)
			if err != nil || f.matchesSealed(Outline(entry)) && !visit(entry) {
				return err
			}
		}
	}
	return nil
}

// Streams reads whole streams as they are stored.
func (t *Trail) Streams(ctx context.Context, names ...domain.Stream) ([][]journal.Entry, error) {
	streams := make([][]journal.Entry, len(names))
	return streams, inParallel(ctx, len(names), func(ctx context.Context, i int) error {
		page, err := t.log.ReadStream(ctx, string(names[i]), eventlog.NoStream)
		streams[i] = make([]journal.Entry, len(page))
		for j := 0; j < len(page) && err == nil; j++ {
			streams[i][j], err = journal.Decode(page[j])
		}
		return err
	})
}

// Run is some events in a row: those after a position.
type Run struct {
	After  eventlog.Position
	Length int
}

// Fetch returns the events of each run, in the order of the runs.
func (t *Trail) Fetch(ctx context.Context, runs ...Run) ([]Record, error) {
	pages := make([][]eventlog.Record, len(runs))
	err := inParallel(ctx, len(runs), func(ctx context.Context, i int) (err error) {
		pages[i], err = t.log.ReadAll(ctx, runs[i].After, runs[i].Length)
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("read the log: %w", err)
	}
	return t.newDirectory().describeMatches(ctx, Filter{}, slices.Concat(pages...))
}

// Describe makes records of stored events.
func (t *Trail) Describe(ctx context.Context, entries ...journal.Entry) ([]Record, error) {
	records := make([]Record, len(entries))
	for i, entry := range entries {
		records[i] = Outline(entry)
	}
	return records, t.newDirectory().describe(ctx, records)
}

func inParallel(ctx context.Context, count int, do func(context.Context, int) error) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(parallelReads)
	for i := range count {
		group.Go(func() error { return do(ctx, i) })
	}
	return group.Wait()
}
