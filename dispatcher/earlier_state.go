package dispatcher

import (
	"context"
	"slices"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
)

// earlierState returns a stream's state after its first length events, as far as a mail depends on it.
// That is the current state, unless an event that matters has come since. Only then is the stream read whole.
func earlierState[S domain.State[S]](ctx context.Context, j *journal.Journal, stream domain.Stream, current journal.Snapshot[S], length int64, matters func(domain.Event) bool) (S, error) {
	since, err := j.Read(ctx, stream, eventlog.Revision(length-1))
	if err != nil || !slices.ContainsFunc(since, func(entry journal.Entry) bool { return matters(entry.Event) }) {
		return current.State, err
	}
	all, err := j.Read(ctx, stream, eventlog.NoStream)
	return journal.Snapshot[S]{}.WithAll(all[:min(int(length), len(all))]).State, err
}
