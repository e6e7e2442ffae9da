package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"sync/atomic"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/grantlog/grantlog/archiver"
	"github.com/grantlog/grantlog/bench/internal/history"
	"github.com/grantlog/grantlog/bench/internal/stage"
	"github.com/grantlog/grantlog/dispatcher/queue"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/database"
	"github.com/grantlog/grantlog/internal/eventlog/postgres"
	"github.com/grantlog/grantlog/node"
)

// site lives through years in minutes. Its node runs on the history's clock.
type site struct {
	*stage.Stage
	pool *pgxpool.Pool
	node *node.Node
	now  atomic.Pointer[time.Time]
}

func (s *site) close() {
	if s.node != nil {
		s.node.Close()
	}
	if s.pool != nil {
		s.pool.Close()
	}
}

func (s *site) fill(ctx context.Context, afterOneWindow func() error) (cast history.Cast, err error) {
	config, err := s.Values.Config(slog.New(slog.DiscardHandler))
	if err == nil {
		s.pool, err = database.Open(ctx, config.DatabaseURL)
	}
	if err != nil {
		return cast, err
	}
	log, err := postgres.Open(ctx, s.pool)
	if err != nil {
		return cast, err
	}
	defer log.Close()
	config.Now = func() time.Time { return *s.now.Load() }
	const sealsPerWindow = 360
	var seals, stepsTaken int
	return history.Fill(ctx, log, history.Options{Events: *windows * *eventsPerWindow, Master: config.MasterKey, Embedded: s.pool,
		Steady: &history.Steady{Users: *users, Span: time.Duration(*windows) * window},
		AfterRound: func(events int, now time.Time) (err error) {
			if s.now.Store(&now); s.node == nil {
				if s.node, err = node.Open(ctx, config); err != nil {
					return err
				}
			}
			if due := events * sealsPerWindow / *eventsPerWindow; due > seals {
				seals = due
				_, err = s.node.Audit.Sealer.Seal(ctx, domain.System, nil)
			}
			for ; err == nil && stepsTaken < events**steps / *eventsPerWindow; stepsTaken++ {
				if err = s.keepUp(ctx); err == nil && stepsTaken+1 == *steps {
					err = afterOneWindow()
				}
				if err == nil && (stepsTaken+1)%*steps == 0 {
					err = s.tellSizes(ctx, (stepsTaken+1) / *steps)
				}
			}
			return err
		}})
}

// keepUp does what nodes and autovacuum do as time passes.
func (s *site) keepUp(ctx context.Context) error {
	now, deliveries := *s.now.Load(), queue.New(s.pool, false)
	_, err := s.node.Projections.CatchUp(ctx)
	if err == nil {
		_, err = s.node.Archiver.Archive(ctx, archiver.Order{By: domain.System, OlderThan: window})
	}
	if err == nil {
		err = s.node.AwaitReady(ctx)
	}
	if err != nil {
		return err
	}
	outlook, err := deliveries.Peek(ctx, now)
	if err = errors.Join(err, s.node.Core.Prune(ctx, now), deliveries.Prune(ctx, outlook.Watermark, now)); err == nil {
		_, err = s.pool.Exec(ctx, `VACUUM ANALYZE`)
	}
	return errors.Join(err, s.node.Archiver.Compact(ctx))
}

// tellSizes shows the progress, and which tables and indexes grow.
func (s *site) tellSizes(ctx context.Context, windows int) error {
	var sizes string
	err := s.pool.QueryRow(ctx, `SELECT pg_database_size(current_database()) / 1000000 || ' MB: ' || string_agg(name || ' ' || mb, ', ' ORDER BY mb DESC) FROM (
		SELECT replace(oid::regclass::text, 'grantlog_', '') AS name, pg_relation_size(oid) / 1000000 AS mb FROM pg_class ORDER BY 2 DESC LIMIT 10) largest`).Scan(&sizes)
	fmt.Fprintf(os.Stderr, "window %d: %s\n", windows, sizes)
	return err
}

// footprint takes the size before the rebuilds, which would leave the read models compact.
func (s *site) footprint(ctx context.Context) (f footprint, err error) {
	if err = s.pool.QueryRow(ctx, `SELECT pg_database_size(current_database())`).Scan(&f.bytes); err == nil {
		f.rebuild, err = median(3, func(int) (stage.Cost, error) { return s.Run(ctx, "projections", "rebuild", "--all") })
	}
	return f, err
}
