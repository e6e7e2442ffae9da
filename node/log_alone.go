package node

import (
	"context"
	"errors"
	"fmt"

	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/grantlog/grantlog/internal/database"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/eventlog/esdb"
	"github.com/grantlog/grantlog/internal/eventlog/postgres"
	"github.com/grantlog/grantlog/internal/logfile"
)

// LogAddress says where a log is. Only the embedded one needs DatabaseURL.
type LogAddress struct{ DatabaseURL, EventStoreURL, StreamPrefix string }

// ErrNoLog means that the store answers, and holds no events of ours.
var ErrNoLog = errors.New("there is no Grantlog log here: check GRANTLOG_EVENTSTORE_URL, and GRANTLOG_DATABASE_URL or GRANTLOG_STREAM_PREFIX")

// ReadLog runs read on a log that exists. It creates nothing, so the right to read is enough.
func ReadLog(ctx context.Context, at LogAddress, read func(eventlog.Log) error) error {
	attach := func(_ context.Context, pool *pgxpool.Pool) (*postgres.Log, error) { return postgres.Attach(pool), nil }
	return at.with(ctx, attach, func(log eventlog.Log) error {
		head, err := log.Head(ctx)
		if database.Missing(err) || err == nil && head == 0 {
			return ErrNoLog
		}
		if err == nil {
			err = logfile.CheckWhole(ctx, log)
		}
		if err != nil {
			return err
		}
		return read(log)
	})
}

// FillLog runs fill on a log that may be new. Unlike a node, it writes no first events.
func FillLog(ctx context.Context, at LogAddress, fill func(eventlog.Log) error) error {
	return at.with(ctx, postgres.Open, fill)
}

func (at LogAddress) with(ctx context.Context, embedded func(context.Context, *pgxpool.Pool) (*postgres.Log, error), run func(eventlog.Log) error) (err error) {
	var log eventlog.Log
	if at.EventStoreURL == Embedded {
		pool, err := database.Open(ctx, at.DatabaseURL)
		if err != nil {
			return fmt.Errorf("%w: check GRANTLOG_DATABASE_URL, and that Postgres is running", err)
		}
		defer pool.Close()
		if log, err = embedded(ctx, pool); err != nil {
			return fmt.Errorf("%w: the user in GRANTLOG_DATABASE_URL must be allowed to create schemas", err)
		}
	} else if log, err = esdb.Open(at.EventStoreURL, at.StreamPrefix); err != nil {
		return fmt.Errorf("%w: check GRANTLOG_EVENTSTORE_URL and GRANTLOG_STREAM_PREFIX", err)
	}
	defer log.Close()
	return Explain(run(log))
}
