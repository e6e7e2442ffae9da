package pgtest

import (
	"errors"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
)

// Drop runs a DROP or TRUNCATE of tables that a running node uses. The two take
// their locks in different orders, so it gives way before that is a deadlock.
func Drop(t testing.TB, pool *pgxpool.Pool, sql string) {
	t.Helper()
	const lockTimeout = "55P03"
	for deadline := time.Now().Add(statementPatience); ; {
		_, err := pool.Exec(t.Context(), `SET LOCAL lock_timeout = '100ms'; `+sql)
		if err == nil {
			return
		}
		if refusal, ok := errors.AsType[*pgconn.PgError](err); !ok || refusal.Code != lockTimeout || time.Now().After(deadline) {
			t.Fatalf("pgtest: %s: %v", sql, err)
		}
	}
}
