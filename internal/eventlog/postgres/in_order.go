package postgres

import (
	"context"
	"slices"

	"github.com/grantlog/grantlog/internal/eventlog"
)

// AppendInOrder appends each record at its revision, all in one commit. It is
// for a log with no other writer: a conflict does not hold back the rest.
func (l *Log) AppendInOrder(ctx context.Context, records []eventlog.Record) error {
	group := make([]*pendingAppend, len(records))
	for i, r := range records {
		events := []eventlog.Event{r.Event}
		if err := eventlog.CheckAppend(r.Stream, r.Revision-1, events); err != nil {
			return err
		}
		group[i] = newPendingAppend(r.Stream, r.Revision-1, events)
	}
	var outcomes []int64
	err := l.call(ctx, "append", func(context.Context) (err error) {
		outcomes, err = l.commit(group)
		return err
	})
	if err == nil && slices.ContainsFunc(outcomes, func(outcome int64) bool { return outcome < 0 }) {
		return eventlog.ErrConflict
	}
	return err
}
