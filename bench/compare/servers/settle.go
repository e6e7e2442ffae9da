package servers

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/grantlog/grantlog/internal/backoff"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/eventlog/esdb"
	"github.com/grantlog/grantlog/internal/eventlog/postgres"
	"github.com/grantlog/grantlog/node"
)

// openLog connects to Grantlog's log, after starting its store if there is a command for that.
func (s *Server) openLog(ctx context.Context, config node.Config, command string) (err error) {
	if command != "" {
		store, err := s.launch(nil, "/bin/sh", "-c", command)
		if err != nil {
			return err
		}
		s.stores = append(s.stores, store.pid())
	}
	var log eventlog.Log
	if config.EventStoreURL == node.Embedded {
		log, err = postgres.Open(ctx, s.database)
	} else {
		log, err = esdb.Open(config.EventStoreURL, config.StreamPrefix)
	}
	if err != nil {
		return err
	}
	s.log = log
	s.onClose(func() error {
		log.Close()
		return nil
	})
	for began := time.Now(); ; {
		_, err := log.Head(ctx)
		if !errors.Is(err, eventlog.ErrUnavailable) || time.Since(began) > time.Minute || !backoff.Sleep(ctx, 250*time.Millisecond) {
			return err
		}
	}
}

// Settle returns once every projection holds every event. A peer has nothing to catch up on.
func (s *Server) Settle(ctx context.Context) error {
	if s.log == nil {
		return nil
	}
	head, err := s.log.Head(ctx)
	if err != nil {
		return err
	}
	rows, _ := s.database.Query(ctx, `SELECT schemaname FROM pg_tables WHERE tablename = 'checkpoint'`)
	schemas, err := pgx.CollectRows(rows, pgx.RowTo[string])
	for began := time.Now(); err == nil && len(schemas) > 0; {
		var reached eventlog.Position
		err = s.database.QueryRow(ctx, `SELECT position FROM `+schemas[0]+`.checkpoint`).Scan(&reached)
		switch {
		case reached >= head:
			schemas = schemas[1:]
		case s.process.running.Err() != nil:
			return s.process.failure()
		case time.Since(began) > startPatience:
			return fmt.Errorf("%s is stuck at position %d of %d", schemas[0], reached, head)
		default:
			backoff.Sleep(ctx, 10*time.Millisecond+time.Since(began)/50)
		}
	}
	return err
}
