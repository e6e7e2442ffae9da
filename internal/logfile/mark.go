package logfile

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/horizon"
)

// The types of the marks in horizon.ImportStream.
const (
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
	marks, err := log.ReadStream(ctx, horizon.ImportStream, eventlog.NoStream)
	if len(marks) == 0 {
		return importFinished, eventlog.NoStream, err
	}
	return marks[len(marks)-1].Type, marks[len(marks)-1].Revision, err
}

func mark(ctx context.Context, log eventlog.Log, as string, imported horizon.Import) error {
	data, err := json.Marshal(imported)
	if err != nil {
		return err
	}
	last, revision, err := lastMark(ctx, log)
	if err == nil && last != as {
		event := eventlog.Event{ID: uuid.New(), Type: as, Data: data, Metadata: []byte(`{"v":1}`)}
		err = appendInOrder(ctx, log, eventlog.Record{Event: event, Stream: horizon.ImportStream, Revision: revision + 1})
	}
	if errors.Is(err, eventlog.ErrConflict) {
		return fmt.Errorf("%w: another import is writing to it", ErrOtherHistory)
	}
	return err
}
