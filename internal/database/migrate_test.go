package database_test

import (
	"errors"
	"fmt"
	"sync"
	"testing"
	"testing/fstest"

	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/grantlog/grantlog/internal/database"
	"github.com/grantlog/grantlog/internal/testkit/pgtest"
)

const (
	createTable = `CREATE TABLE shop.runs (n int);`
	addRun      = `INSERT INTO shop.runs VALUES (1);`
)

func migrations(statements ...string) fstest.MapFS {
	files := fstest.MapFS{}
	for i, statement := range statements {
		files[fmt.Sprintf("%05d_step.sql", i+1)] = &fstest.MapFile{Data: []byte("-- +goose Up\n" + statement)}
	}
	return files
}

func migrateAndWantRuns(t *testing.T, pool *pgxpool.Pool, files fstest.MapFS, want int) {
	t.Helper()
	if err := database.Migrate(t.Context(), pool, "shop", files); err != nil {
		t.Fatal(err)
	}
	var got int
	if err := pool.QueryRow(t.Context(), `SELECT count(*) FROM shop.runs`).Scan(&got); err != nil || got != want {
		t.Fatalf("got %d runs and error %v, want %d", got, err, want)
	}
}

func TestMigrateAppliesEachFileOnce(t *testing.T) {
	t.Parallel()
	databaseURL := pgtest.URL(t)
	pool := open(t, databaseURL, "pool_max_conns=1")
	older, newer := migrations(createTable, addRun), migrations(createTable, addRun, addRun)

	migrateAndWantRuns(t, pool, older, 1)
	migrateAndWantRuns(t, pool, newer, 2)
	migrateAndWantRuns(t, pool, older, 2)
	// With nothing to do it writes nothing.
	migrateAndWantRuns(t, open(t, databaseURL, "default_transaction_read_only=on"), newer, 2)

	if _, err := pool.Exec(t.Context(), `DROP SCHEMA shop CASCADE`); err != nil {
		t.Fatal(err)
	}
	migrateAndWantRuns(t, pool, older, 1)
}

func TestMigrateIsSafeWhenNodesRace(t *testing.T) {
	t.Parallel()
	databaseURL := pgtest.URL(t)
	files := migrations(createTable, addRun, "-- +goose NO TRANSACTION\nCREATE INDEX CONCURRENTLY ON shop.runs (n);")
	errs := make([]error, 6)
	var nodes sync.WaitGroup
	for i := range errs {
		pool := open(t, databaseURL)
		nodes.Go(func() { errs[i] = database.Migrate(t.Context(), pool, "shop", files) })
	}
	nodes.Wait()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
	migrateAndWantRuns(t, open(t, databaseURL), files, 1)
}

func TestMigrateCanBeRepeatedAfterAFailure(t *testing.T) {
	t.Parallel()
	pool := open(t, pgtest.URL(t))
	if err := database.Migrate(t.Context(), pool, "Shop; --", migrations(createTable)); err == nil {
		t.Error("a schema name that needs quoting was accepted")
	}
	if err := database.Migrate(t.Context(), pool, "shop", migrations(createTable, addRun+"\nSELECT 1/0;")); err == nil {
		t.Error("a failing migration was accepted")
	}
	migrateAndWantRuns(t, pool, migrations(createTable, addRun), 1)
}
