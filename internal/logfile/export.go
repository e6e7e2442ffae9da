package logfile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
)

const parallelReads = 8

// Export writes the log as it stands when the call begins.
//
// A user's key comes just before their first event, unless their erasure has
// begun. So each user in the file has a key or a UserErased, never both, and
// whoever imports it must erase the key stream of the latter. To keep that
// true, an erasure that begins during the export is added at the end.
func Export(ctx context.Context, log eventlog.Log, to io.Writer, progress eventlog.Progress) error {
	head, err := log.Head(ctx)
	if err != nil {
		return err
	}
	file := NewWriter(to)
	var late []eventlog.Record
	for page, err := range eventlog.Pages(ctx, log, 0, head, progress) {
		if err != nil {
			return err
		}
		people, err := readPeople(ctx, log, page, head)
		if err != nil {
			return err
		}
		for i, record := range page {
			late = append(late, people[i].lateErasure...)
			if err := errors.Join(writeAll(file, people[i].key), file.Write(record)); err != nil {
				return err
			}
		}
	}
	if err := writeAll(file, late); err != nil {
		return err
	}
	return file.Close()
}

func writeAll(file *Writer, records []eventlog.Record) error {
	for _, record := range records {
		if err := file.Write(record); err != nil {
			return err
		}
	}
	return nil
}

// person is what goes with a user's first event.
type person struct{ key, lateErasure []eventlog.Record }

func readPeople(ctx context.Context, log eventlog.Log, page []eventlog.Record, head eventlog.Position) ([]person, error) {
	people := make([]person, len(page))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(parallelReads)
	for i, record := range page {
		if stream := domain.Stream(record.Stream); record.Revision == 0 && stream.Kind() == domain.UserKind {
			group.Go(func() (err error) {
				people[i], err = readPerson(ctx, log, stream, head)
				return err
			})
		}
	}
	return people, group.Wait()
}

// readPerson reads the key first: an erasure goes the other way, so a key that
// is gone has its UserErased in the stream by then.
func readPerson(ctx context.Context, log eventlog.Log, stream domain.Stream, head eventlog.Position) (person, error) {
	key, err := log.ReadStream(ctx, eventlog.ErasablePrefix+stream.ID().String(), eventlog.NoStream)
	if err != nil && !errors.Is(err, eventlog.ErrErased) {
		return person{}, fmt.Errorf("read a user's key: %w", err)
	}
	events, err := log.ReadStream(ctx, string(stream), eventlog.NoStream)
	if err != nil {
		return person{}, fmt.Errorf("read a user: %w", err)
	}
	erased := slices.IndexFunc(events, func(r eventlog.Record) bool { return r.Type == journal.TypeOf(domain.UserErased{}) })
	if erased < 0 {
		return person{key: key}, nil
	}
	return person{lateErasure: slices.DeleteFunc(events[:erased+1], func(r eventlog.Record) bool { return r.Position <= head })}, nil
}
