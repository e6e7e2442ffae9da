package node

import (
	"context"
	"errors"
	"fmt"

	"github.com/grantlog/grantlog/internal/database"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/eventlog/esdb"
	"github.com/grantlog/grantlog/internal/eventlog/postgres"
)

// LogAddress says where a log is. Only the embedded one needs DatabaseURL.
type LogAddress struct{ DatabaseURL, EventStoreURL, StreamPrefix string }

var errNoLog = errors.New("there is no Grantlog log here: check GRANTLOG_EVENTSTORE_URL, and GRANTLOG_DATABASE_URL or GRANTLOG_STREAM_PREFIX")

// ReadLog runs read on a log that exists. It creates nothing, so the right to read is enough.
func ReadLog(ctx context.Context, at LogAddress, read func(eventlog.Log) error) (err error) {
	var log eventlog.Log
	if at.EventStoreURL == Embedded {
		pool, err := database.Open(ctx, at.DatabaseURL)
		if err != nil {
			return fmt.Errorf("%w: check GRANTLOG_DATABASE_URL, and that Postgres is running", err)
		}
		defer pool.Close()
		log = postgres.Attach(pool)
	} else if log, err = esdb.Open(at.EventStoreURL, at.StreamPrefix); err != nil {
		return fmt.Errorf("%w: check GRANTLOG_EVENTSTORE_URL and GRANTLOG_STREAM_PREFIX", err)
	}
	defer log.Close()
	head, err := log.Head(ctx)
	if database.Missing(err) || err == nil && head == 0 {
		return errNoLog
	}
	if err == nil {
		err = read(log)
	}
	return explain(err)
}
