package database

import (
	"context"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
)

// EstimateRows returns a table's rows as Postgres last counted them, or zero if there is no such table.
func EstimateRows(ctx context.Context, pool *pgxpool.Pool, table string) (rows int64, err error) {
	err = pool.QueryRow(ctx, `SELECT coalesce((SELECT greatest(reltuples, 0)::bigint FROM pg_class WHERE oid = to_regclass($1)), 0)`, table).Scan(&rows)
	return rows, err
}

// Reindex builds a table's indexes anew while it is read and written. It first drops what an
// interrupted call left, so only one process may call it for a table at a time.
func Reindex(ctx context.Context, pool *pgxpool.Pool, table string) error {
	rows, _ := pool.Query(ctx, `SELECT 'DROP INDEX CONCURRENTLY ' || indexrelid::regclass FROM pg_index
		WHERE indrelid = to_regclass($1) AND NOT indisvalid AND indexrelid::regclass::text ~ '_cc(new|old)[0-9]*$'`, table)
	steps, err := pgx.CollectRows(rows, pgx.RowTo[string])
	for _, sql := range append(steps, `REINDEX TABLE CONCURRENTLY `+table) {
		if err == nil {
			_, err = pool.Exec(ctx, sql, pgx.QueryExecModeSimpleProtocol)
		}
	}
	return err
}
