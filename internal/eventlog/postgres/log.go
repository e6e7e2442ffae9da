// Package postgres keeps the event log in one Postgres table.
//
// Writers of all processes take turns, which makes the order of positions the
// order of commits. Each process wins the throughput back by spending its turn
// on every append that is waiting. The turns are in migrations/.
package postgres

import (
	"context"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"sync"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/grantlog/grantlog/internal/database"
	"github.com/grantlog/grantlog/internal/eventlog"
)

const (
	schema = "grantlog_log"
	// Table holds the events.
	Table = schema + ".events"
	// callTimeout turns a silent server into ErrUnavailable.
	callTimeout = 5 * time.Second
)

//go:embed migrations/*.sql
var embedded embed.FS

var errClosed = fmt.Errorf("%w: it was closed", eventlog.ErrUnavailable)

// Log is an eventlog.Log in Postgres. Any number may share one database.
type Log struct {
	pool     *pgxpool.Pool
	waiting  chan *pendingAppend
	appended signal

	lifetime context.Context
	end      context.CancelFunc
	writer   sync.WaitGroup
}

var _ eventlog.Log = (*Log)(nil)

// Open migrates the schema grantlog_log and returns the log in it. The pool
// stays the caller's, to be closed after the log.
func Open(ctx context.Context, pool *pgxpool.Pool) (*Log, error) {
	migrations, err := fs.Sub(embedded, "migrations")
	if err != nil {
		return nil, err
	}
	if err := database.Migrate(ctx, pool, schema, migrations); err != nil {
		return nil, err
	}
	return Attach(pool), nil
}

// Attach returns the log in a schema that Open has made. Reading it takes only
// the right to select from grantlog_log.events.
func Attach(pool *pgxpool.Pool) *Log {
	l := &Log{pool: pool, waiting: make(chan *pendingAppend, maxGroupAppends)}
	l.lifetime, l.end = context.WithCancel(context.Background())
	l.writer.Go(l.writeGroups)
	return l
}

// Erase implements eventlog.Log.
func (l *Log) Erase(ctx context.Context, stream string) error {
	if err := eventlog.CheckErase(stream); err != nil {
		return err
	}
	return l.call(ctx, "erase a stream", func(ctx context.Context) error {
		_, err := l.pool.Exec(ctx, `CALL grantlog_log.erase($1)`, stream)
		return err
	})
}

// Close implements eventlog.Log.
func (l *Log) Close() {
	l.end()
	l.writer.Wait()
}

// call runs work until ctx ends, the log closes or time is up, and reports a
// failure in the contract's terms.
func (l *Log) call(ctx context.Context, action string, work func(context.Context) error) error {
	if l.lifetime.Err() != nil {
		return errClosed
	}
	bounded, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	defer context.AfterFunc(l.lifetime, cancel)()

	err := work(bounded)
	switch {
	case err == nil:
		return nil
	case l.lifetime.Err() != nil:
		return errClosed
	case ctx.Err() != nil:
		return ctx.Err()
	case errors.Is(err, context.DeadlineExceeded):
		// Not wrapped, or callers would take it for the end of their own context.
		return fmt.Errorf("%s: %w: Postgres did not answer in time", action, eventlog.ErrUnavailable)
	case database.Unavailable(err):
		return fmt.Errorf("%s: %w: %w", action, eventlog.ErrUnavailable, err)
	default:
		return fmt.Errorf("%s: %w", action, err)
	}
}
