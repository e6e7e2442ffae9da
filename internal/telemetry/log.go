package telemetry

import (
	"context"
	"errors"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
)

// The outcomes of an append.
const stored, conflict, failed = "stored", "conflict", "failed"

func eventCounters(add promauto.Factory) map[string]prometheus.Counter {
	failures := add.NewCounterVec(prometheus.CounterOpts{Name: "grantlog_sign_in_failures_total", Help: "Wrong passwords, codes and secrets."}, []string{"credential"})
	return map[string]prometheus.Counter{
		journal.TypeOf(domain.SignInFailed{}):            failures.WithLabelValues("password"),
		journal.TypeOf(domain.SecondFactorFailed{}):      failures.WithLabelValues("second_factor"),
		journal.TypeOf(domain.AppAuthenticationFailed{}): failures.WithLabelValues("app_secret"),
		journal.TypeOf(domain.ReuseDetected{}): add.NewCounter(prometheus.CounterOpts{
			Name: "grantlog_reuse_detected_total", Help: "Grants ended because a spent code or refresh token came back."}),
	}
}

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
	if err != nil {
		return position, err
	}
	for _, event := range events {
		l.telemetry.appendedBytes.Add(float64(len(event.Data) + len(event.Metadata)))
		if counter := l.telemetry.byEvent[event.Type]; counter != nil {
			counter.Inc()
		}
	}
	return position, nil
}

func (l watchedLog) ReadStream(ctx context.Context, stream string, after eventlog.Revision) ([]eventlog.Record, error) {
	end := Step(ctx, "read "+domain.Stream(stream).Kind())
	records, err := l.Log.ReadStream(ctx, stream, after)
	end(err)
	return records, err
}
