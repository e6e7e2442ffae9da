package database

import (
	"context"

	"github.com/jackc/pgx/v5/pgxpool"
)

// Rehearse runs a statement and rolls it back, to learn whether Postgres would take it.
func Rehearse(ctx context.Context, pool *pgxpool.Pool, sql string) error {
	tx, err := pool.Begin(ctx)
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback(ctx) }() // If this fails the connection is closed, which rolls back too.
	_, err = tx.Exec(ctx, sql)
	return err
}
