// Package pgtest gives each test an empty database on a real Postgres.
//
//	func TestMain(m *testing.M) { pgtest.Main(m) }
//
//	func TestSomething(t *testing.T) {
//		pool, err := pgxpool.New(t.Context(), pgtest.URL(t))
//		…
//	}
package pgtest

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net/url"
	"os"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
)

const statementPatience = time.Minute

// server returns the URL of the package's Postgres. Main sets it.
var server = func() (*url.URL, error) {
	return nil, errors.New("add `func TestMain(m *testing.M) { pgtest.Main(m) }` to this package")
}

// Main runs a package's tests and exits. They use the Postgres that
// GRANTLOG_TEST_DATABASE_URL names, or else a private one, which starts when
// the first test asks for a database.
func Main(m *testing.M) {
	stop := func() error { return nil }
	server = sync.OnceValues(func() (*url.URL, error) {
		address, stopServer, err := Server(context.Background())
		if err != nil {
			return nil, err
		}
		stop = stopServer
		return parseURL(address)
	})

	code := m.Run()
	if err := stop(); err != nil {
		fmt.Fprintln(os.Stderr, "pgtest:", err)
		code = max(code, 1)
	}
	os.Exit(code)
}

// URL creates an empty database and returns its URL. The database is dropped
// when the test ends, even if connections to it are still open.
func URL(t testing.TB) string {
	t.Helper()
	admin, err := server()
	if err != nil {
		t.Fatalf("pgtest: %v", err)
	}

	// Nobody can connect to template0, so copying it never has to wait or fail.
	name := "grantlog_test_" + strings.ToLower(rand.Text())
	if err := execute(admin, "CREATE DATABASE "+name+" TEMPLATE template0"); err != nil {
		t.Fatalf("pgtest: create a database: %v", err)
	}
	t.Cleanup(func() {
		if err := execute(admin, "DROP DATABASE IF EXISTS "+name+" WITH (FORCE)"); err != nil {
			t.Errorf("pgtest: drop database %s: %v", name, err)
		}
	})

	database := *admin
	database.Path = "/" + name
	return database.String()
}

// parseURL keeps the text, which holds a password, out of its error.
func parseURL(address string) (*url.URL, error) {
	parsed, err := url.Parse(address)
	if err != nil || (parsed.Scheme != "postgres" && parsed.Scheme != "postgresql") || parsed.Query().Has("dbname") {
		return nil, errors.New(ServerVariable + " must look like postgres://user:password@host:port/database")
	}
	return parsed, nil
}

// execute has a context of its own because a test's has ended by cleanup.
func execute(database *url.URL, statement string) error {
	ctx, cancel := context.WithTimeout(context.Background(), statementPatience)
	defer cancel()
	conn, err := pgx.Connect(ctx, database.String())
	if err != nil {
		return err
	}
	defer conn.Close(ctx)
	_, err = conn.Exec(ctx, statement)
	return err
}
