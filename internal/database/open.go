// Package database connects to Postgres, migrates its schemas and tells an
// outage from any other failure.
package database

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
)

const (
	defaultConnectTimeout = 5 * time.Second
	// Without a limit, one idle connection that a firewall forgot would use up
	// the whole deadline of the request that draws it.
	defaultPingTimeout = 2 * time.Second
)

// The parser's own errors can quote a password that was badly escaped.
var errBadURL = errors.New("the Postgres URL is not valid: write it as postgres://user:password@host:5432/database, " +
	"percent-encode any @, / or % in the password, and check its options and the files they name")

// Open returns a pool that has reached the server once. Settings in the URL
// win over the defaults. No error contains the password.
func Open(ctx context.Context, url string) (*pgxpool.Pool, error) {
	config, err := parse(url)
	if err != nil {
		return nil, err
	}
	pool, err := pgxpool.NewWithConfig(ctx, config)
	if err != nil {
		return nil, fmt.Errorf("connect to Postgres: %w", err)
	}
	if err := pool.Ping(ctx); err != nil {
		pool.Close()
		return nil, fmt.Errorf("connect to Postgres: %w", err)
	}
	return pool, nil
}

func parse(url string) (*pgxpool.Config, error) {
	if strings.TrimSpace(url) == "" || passwordSpills(url) {
		return nil, errBadURL
	}
	// Unlike the pool's parser, this one keeps the pool_ options as written.
	written, err := pgx.ParseConfig(url)
	if err != nil {
		return nil, errBadURL
	}
	config, err := pgxpool.ParseConfig(url)
	if err != nil {
		return nil, errBadURL
	}
	if _, set := written.RuntimeParams["pool_max_conns"]; !set {
		config.MaxConns = defaultPoolSize()
	}
	if _, set := written.RuntimeParams["pool_ping_timeout"]; !set {
		config.PingTimeout = defaultPingTimeout
	}
	if config.ConnConfig.ConnectTimeout == 0 {
		config.ConnConfig.ConnectTimeout = defaultConnectTimeout
	}
	if _, set := config.ConnConfig.RuntimeParams["application_name"]; !set {
		config.ConnConfig.RuntimeParams["application_name"] = "grantlog"
	}
	return config, nil
}

// defaultPoolSize leaves room for requests beside the background loops, and
// lets three nodes share Postgres's default of 100 connections.
func defaultPoolSize() int32 {
	const smallest, largest = 10, 30
	return int32(min(max(4*runtime.GOMAXPROCS(0), smallest), largest))
}

// passwordSpills reports an unescaped @ or / in a URL's password. The rest of
// it would be taken for the host or database, which connection errors name.
func passwordSpills(url string) bool {
	_, rest, isURL := strings.Cut(url, "://")
	if !isURL {
		return false
	}
	authority, path, _ := strings.Cut(rest, "/")
	path, _, _ = strings.Cut(path, "?")
	return strings.Count(authority, "@") > 1 || strings.Contains(path, "@")
}
