package database_test

import (
	"context"
	"fmt"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"

	"github.com/grantlog/grantlog/internal/database"
	"github.com/grantlog/grantlog/internal/testkit/pgtest"
	"github.com/grantlog/grantlog/internal/testkit/relay"
)

func TestUnavailable(t *testing.T) {
	t.Parallel()
	network, databaseURL := relay.ToURL(t, pgtest.URL(t))
	pool := open(t, databaseURL)
	run := func(ctx context.Context, sql string) error {
		_, err := pool.Exec(ctx, sql)
		return err
	}
	want := func(want bool, situation string, err error) {
		t.Helper()
		if err == nil || database.Unavailable(fmt.Errorf("wrapped: %w", err)) != want {
			t.Errorf("%s: got error %v, want one with Unavailable %t", situation, err, want)
		}
	}
	ctx := t.Context()
	cancelled, cancel := context.WithCancel(ctx)
	cancel()
	brief, cancel := context.WithTimeout(ctx, 20*time.Millisecond)
	defer cancel()

	want(true, "a deadline", run(brief, `SELECT pg_sleep(5)`))
	want(false, "a cancelled context", run(cancelled, `SELECT 1`))
	want(false, "a bad statement", run(ctx, `SELECT 1/0`))
	want(false, "no rows", pgx.ErrNoRows)
	want(false, "a wrong password", &pgconn.PgError{Code: "28P01"})
	want(true, "too many connections", &pgconn.PgError{Code: "53300"})
	want(true, "a deadlock", &pgconn.PgError{Code: "40P01"})
	want(true, "a statement timeout", run(ctx, `SET LOCAL statement_timeout = 50; SELECT pg_sleep(5)`))
	want(true, "a read-only server", run(ctx, `SET TRANSACTION READ ONLY; CREATE TABLE t ()`))
	want(true, "a shutdown", run(ctx, `SELECT pg_terminate_backend(pg_backend_pid())`))

	if err := run(ctx, `SELECT 1`); err != nil || database.Unavailable(err) {
		t.Fatalf("a healthy server: %v", err)
	}
	network.Cut()
	want(true, "a lost connection", run(ctx, `SELECT 1`))
	want(true, "a refused connection", run(ctx, `SELECT 1`))
	pool.Close()
	want(true, "a closed pool", run(ctx, `SELECT 1`))
}
