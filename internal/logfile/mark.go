package logfile

import (
	"context"
	"errors"
	"fmt"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/internal/eventlog"
)

// The marks are no part of the history, so their stream has the prefix that
// keeps it out of subscriptions, seals and exports.
const (
	markStream     = eventlog.ErasablePrefix + "import"
	importBegun    = "ImportBegun"
	importFinished = "ImportFinished"
)

// CheckWhole refuses a log that an import has only partly filled, since it may lack revocations.
func CheckWhole(ctx context.Context, log eventlog.Log) error {
	last, _, err := lastMark(ctx, log)
	if err == nil && last == importBegun {
		return errors.New("an import into this log has not finished: wait for it, or run `grantlog log import` again with the same file")
	}
	return err
}

func lastMark(ctx context.Context, log eventlog.Log) (string, eventlog.Revision, error) {
	marks, err := log.ReadStream(ctx, markStream, eventlog.NoStream)
	if len(marks) == 0 {
		return importFinished, eventlog.NoStream, err
	}
	return marks[len(marks)-1].Type, marks[len(marks)-1].Revision, err
}

func mark(ctx context.Context, log eventlog.Log, as string) error {
	last, revision, err := lastMark(ctx, log)
	if err == nil && last != as {
		event := eventlog.Event{ID: uuid.New(), Type: as, Data: []byte(`{}`), Metadata: []byte(`{"v":1}`)}
		err = appendOne(ctx, log, eventlog.Record{Event: event, Stream: markStream, Revision: revision + 1})
	}
	if errors.Is(err, eventlog.ErrConflict) {
		return fmt.Errorf("%w: another import is writing to it", ErrOtherHistory)
	}
	return err
}
