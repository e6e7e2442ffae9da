package projections

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/backoff"
	"github.com/grantlog/grantlog/internal/journal"
)

// A read model's working copies have its schema's name and one of these.
const (
	shadowSuffix  = "_next"
	retiredSuffix = "_old"
	scratchSuffix = "_check"
)

// Set is this release's read models, as an operator handles them. It needs
// none of them to be running, or even to be sound.
type Set struct {
	pool        *pgxpool.Pool
	journal     *journal.Journal
	definitions []Definition
	now         func() time.Time
	logger      *slog.Logger

	open       context.Context
	close      context.CancelFunc
	background sync.WaitGroup
}

// NewSet lists the read models in the order given.
func NewSet(pool *pgxpool.Pool, j *journal.Journal, now func() time.Time, logger *slog.Logger, definitions ...Definition) *Set {
	s := &Set{pool: pool, journal: j, definitions: definitions, now: now, logger: logger}
	s.open, s.close = context.WithCancel(context.Background())
	return s
}

// Close interrupts the rebuilds that StartRebuild began.
func (s *Set) Close() {
	s.close()
	s.background.Wait()
}

// Names lists the read models.
func (s *Set) Names() (names []string) {
	for _, d := range s.definitions {
		names = append(names, nameOf(d.Schema))
	}
	return names
}

func nameOf(schema string) string { return strings.Split(schema, "_")[1] }

func (s *Set) named(names []string) ([]Definition, error) {
	for _, name := range names {
		if !slices.Contains(s.Names(), name) {
			return nil, domain.Refuse(domain.NotFound, "there is no projection %q: choose from %s", name, strings.Join(s.Names(), ", "))
		}
	}
	return slices.DeleteFunc(slices.Clone(s.definitions), func(d Definition) bool { return !slices.Contains(names, nameOf(d.Schema)) }), nil
}

func (s *Set) copyOf(d Definition, suffix string) *Projection {
	d.Schema += suffix
	return &Projection{pool: s.pool, definition: d, unserved: true}
}

// drop gives way to queries, which could otherwise queue up behind it or deadlock with it.
func (s *Set) drop(ctx context.Context, schema string) error {
	policy := backoff.Policy{Initial: 50 * time.Millisecond, MaxRetries: 19}
	err := policy.Retry(ctx, func(error) bool { return true }, func() error {
		_, err := s.pool.Exec(ctx, `SET LOCAL lock_timeout = '200ms'; DROP SCHEMA IF EXISTS `+schema+` CASCADE`)
		return err
	})
	if err != nil {
		return fmt.Errorf("drop the schema %s: %w", schema, err)
	}
	return nil
}

// abandonedAfter is how long an interrupted rebuild, or an earlier release's read model that a rollback could use, is kept.
const abandonedAfter = 24 * time.Hour

// Tidy drops the copies that nothing keeps up to date, since no erasure would reach them.
func (s *Set) Tidy(ctx context.Context) error {
	copies, err := s.copies(ctx)
	for _, c := range copies {
		i := slices.IndexFunc(s.definitions, func(d Definition) bool { return nameOf(d.Schema) == nameOf(c.schema) })
		if i >= 0 && c.schema != s.definitions[i].Schema && !c.inUse {
			err = errors.Join(err, s.dropIfAbandoned(ctx, s.definitions[i], c))
		}
	}
	return err
}

func (s *Set) dropIfAbandoned(ctx context.Context, current Definition, c schemaCopy) (err error) {
	useless := c.suffix == retiredSuffix || c.suffix == scratchSuffix
	if format, replaced := current.Replaces[c.lockName()]; replaced && !useless {
		if useless, err = s.journal.Supports(ctx, format); err != nil {
			return err
		}
	}
	if !useless {
		var idle bool
		err := s.pool.QueryRow(ctx, `SELECT applied_at < now() - $1::interval AND NOT EXISTS (
			SELECT FROM grantlog_serving.nodes WHERE schema = $2 AND until > now()) FROM `+c.schema+`.checkpoint`, abandonedAfter, c.schema).Scan(&idle)
		if err != nil || !idle {
			return err
		}
	}
	lock, err := s.lock(ctx, c.lockName())
	if errors.Is(err, errLocked) {
		return nil
	} else if err != nil {
		return err
	}
	defer lock.release()
	return s.drop(ctx, c.schema)
}

// schemaCopy is a schema of any release's read model.
type schemaCopy struct {
	schema, suffix string
	// inUse says that a rebuild or a verification holds the lock on it.
	inUse bool
}

func (c schemaCopy) lockName() string {
	if c.suffix == scratchSuffix {
		return c.schema
	}
	return strings.TrimSuffix(c.schema, c.suffix)
}

func (s *Set) copies(ctx context.Context) ([]schemaCopy, error) {
	rows, _ := s.pool.Query(ctx, `SELECT schemaname::text, coalesce(substring(schemaname FROM '_[a-z]+$'), '') FROM pg_tables
		WHERE tablename = 'checkpoint' AND schemaname ~ '^grantlog_[a-z]+_v[0-9]+(_next|_old|_check)?$' ORDER BY 1`)
	copies, err := pgx.CollectRows(rows, func(row pgx.CollectableRow) (c schemaCopy, err error) { return c, row.Scan(&c.schema, &c.suffix) })
	for i := 0; i < len(copies) && err == nil; i++ {
		if copies[i].suffix != "" {
			copies[i].inUse, err = s.locked(ctx, copies[i].lockName())
		}
	}
	if err != nil {
		return nil, fmt.Errorf("list the projections: %w", err)
	}
	return copies, nil
}
