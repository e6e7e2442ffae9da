package database

import (
	"context"
	"fmt"
	"io/fs"
	"regexp"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/pressly/goose/v3"

	"github.com/grantlog/grantlog/internal/backoff"
)

const lockRetryInterval = 25 * time.Millisecond

// goose puts the schema's name into SQL unquoted.
var plainIdentifier = regexp.MustCompile(`^[a-z_][a-z0-9_]{0,62}$`)

// Migrate creates the schema and applies the goose *.sql files at the root of
// migrations that it lacks. The files must name the schema themselves. The
// version table lives in the schema, so dropping the schema starts over.
//
// Nodes may call it at the same time, and a schema that a newer release has
// taken further is accepted.
func Migrate(ctx context.Context, pool *pgxpool.Pool, schema string, migrations fs.FS) error {
	if !plainIdentifier.MatchString(schema) {
		return fmt.Errorf("schema name %q is not a plain lower-case identifier", schema)
	}
	if err := migrate(ctx, pool, schema, migrations); err != nil {
		return fmt.Errorf("migrate schema %s: %w", schema, err)
	}
	return nil
}

func migrate(ctx context.Context, pool *pgxpool.Pool, schema string, migrations fs.FS) error {
	db := stdlib.OpenDBFromPool(pool)
	defer func() { _ = db.Close() }()
	versionTable := schema + ".goose_db_version"
	provider, err := goose.NewProvider(goose.DialectPostgres, db, migrations,
		goose.WithTableName(versionTable), goose.WithDisableGlobalRegistry(true))
	if err != nil {
		return err
	}

	// goose would create a missing version table here, outside the lock.
	var hasSchema, hasVersions bool
	err = pool.QueryRow(ctx, `SELECT to_regnamespace($1) IS NOT NULL, to_regclass($2) IS NOT NULL`,
		schema, versionTable).Scan(&hasSchema, &hasVersions)
	if err != nil {
		return err
	}
	if hasVersions {
		if pending, err := provider.HasPending(ctx); err != nil || !pending {
			return err
		}
	}

	return withSchemaLock(ctx, pool, schema, func() error {
		// Even IF NOT EXISTS needs a right that the owner of a ready-made schema may lack.
		if !hasSchema {
			if _, err := pool.Exec(ctx, `CREATE SCHEMA IF NOT EXISTS `+schema); err != nil {
				return err
			}
		}
		_, err := provider.Up(ctx)
		return err
	})
}

// withSchemaLock runs work while no other node migrates the schema. The lock
// belongs to a transaction, which a transaction pooler keeps whole, on a
// connection of its own, so that waiting callers cannot drain the pool.
func withSchemaLock(ctx context.Context, pool *pgxpool.Pool, schema string, work func() error) error {
	conn, err := pgx.ConnectConfig(ctx, pool.Config().ConnConfig)
	if err != nil {
		return err
	}
	defer func() { _ = conn.Close(ctx) }()

	return pgx.BeginTxFunc(ctx, conn, pgx.TxOptions{IsoLevel: pgx.ReadCommitted}, func(tx pgx.Tx) error {
		// Long enough for a migration, yet a frozen node lets go in the end.
		if _, err := tx.Exec(ctx, `SET LOCAL idle_in_transaction_session_timeout = '1h'`); err != nil {
			return err
		}
		// CREATE INDEX CONCURRENTLY waits for older snapshots. A blocked query holds
		// one, and so does a finished prepared one; hence plain queries, repeated.
		for {
			var locked bool
			err := tx.QueryRow(ctx, `SELECT pg_try_advisory_xact_lock(hashtextextended($1, 0))`,
				pgx.QueryExecModeSimpleProtocol, "grantlog migrate "+schema).Scan(&locked)
			if err != nil {
				return err
			}
			if locked {
				return work()
			}
			if !backoff.Sleep(ctx, lockRetryInterval) {
				return ctx.Err()
			}
		}
	})
}
