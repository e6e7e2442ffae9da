// Package scratch keeps expiring rows that all nodes share. Losing them costs
// someone a retry and nothing more.
package scratch

import (
	"context"
	"crypto/rand"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/grantlog/grantlog/internal/database"
)

//go:embed migrations/*.sql
var migrations embed.FS

// Store holds notes, counters and trails. Keys must be storable text, and
// must not be personal: hash those first.
type Store struct {
	pool *pgxpool.Pool
	now  func() time.Time
}

// Open creates the tables if they are missing.
func Open(ctx context.Context, pool *pgxpool.Pool, now func() time.Time) (*Store, error) {
	s := &Store{pool: pool, now: now}
	return s, s.migrate(ctx)
}

func (s *Store) migrate(ctx context.Context) error {
	files, err := fs.Sub(migrations, "migrations")
	if err != nil {
		return err
	}
	return database.Migrate(ctx, s.pool, "grantlog_scratch", files)
}

// run does one operation, making the tables again if the database was emptied.
func (s *Store) run(ctx context.Context, operation func() error) error {
	err := operation()
	if database.Missing(err) {
		if err = s.migrate(ctx); err == nil {
			err = operation()
		}
	}
	if err != nil {
		return fmt.Errorf("scratch: %w", err)
	}
	return nil
}

func (s *Store) exec(ctx context.Context, sql string, args ...any) error {
	return s.run(ctx, func() error {
		_, err := s.pool.Exec(ctx, sql, args...)
		return err
	})
}

// Prune deletes expired rows.
func (s *Store) Prune(ctx context.Context) error {
	return s.run(ctx, func() (err error) {
		for _, table := range []string{"notes", "counters", "trails"} {
			err = errors.Join(err, database.Sweep(ctx, s.pool, "grantlog_scratch."+table, `expires_at <= $1`, s.now()))
		}
		return err
	})
}

// TryWrite has Postgres make a table and take it back. Unlike a row, that needs new room on its disk.
func (s *Store) TryWrite(ctx context.Context) error {
	return s.run(ctx, func() error {
		return database.Rehearse(ctx, s.pool, `CREATE TABLE grantlog_scratch.probe_`+rand.Text()+` AS SELECT 1`)
	})
}
