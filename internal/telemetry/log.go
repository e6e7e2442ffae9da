package telemetry

import (
	"context"
	"errors"
	"time"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
)

// The outcomes of an append.
const stored, conflict, failed = "stored", "conflict", "failed"

var reuseDetected = journal.TypeOf(domain.ReuseDetected{})

type watchedLog struct {
	eventlog.Log
	telemetry *Telemetry
}

// Watch counts and traces the calls to a log.
func (t *Telemetry) Watch(log eventlog.Log) eventlog.Log { return watchedLog{log, t} }

func (l watchedLog) Append(ctx context.Context, stream string, expected eventlog.Revision, events ...eventlog.Event) (eventlog.Position, error) {
	began, end := time.Now(), Step(ctx, "append "+domain.Stream(stream).Kind())
	position, err := l.Log.Append(ctx, stream, expected, events...)
	end(err)
	outcome := stored
	if errors.Is(err, eventlog.ErrConflict) {
		outcome = conflict
	} else if err != nil {
		outcome = failed
	}
	l.telemetry.appends.WithLabelValues(outcome).Inc()
	l.telemetry.appendSeconds.Observe(time.Since(began).Seconds())
	for _, event := range events {
		if err == nil && event.Type == reuseDetected {
			l.telemetry.reuse.Inc()
		}
	}
	return position, err
}

func (l watchedLog) ReadStream(ctx context.Context, stream string, after eventlog.Revision) ([]eventlog.Record, error) {
	end := Step(ctx, "read "+domain.Stream(stream).Kind())
	records, err := l.Log.ReadStream(ctx, stream, after)
	end(err)
	return records, err
}
