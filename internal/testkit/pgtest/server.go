package pgtest

import (
	"context"
	"errors"
	"os"
	"strings"
	"syscall"

	"github.com/grantlog/grantlog/internal/localpg"
)

// ServerVariable names a Postgres for tests to use, as a user who may create databases.
const ServerVariable = "GRANTLOG_TEST_DATABASE_URL"

// Server returns the Postgres that ServerVariable names, or else starts a
// throwaway one, which stop removes. Tests want URL instead.
func Server(ctx context.Context) (url string, stop func() error, err error) {
	if given := strings.TrimSpace(os.Getenv(ServerVariable)); given != "" {
		return given, func() error { return nil }, nil
	}

	dir, err := os.MkdirTemp(inMemory(), "grantlog-pgtest-")
	if err != nil {
		return "", nil, err
	}
	private, err := localpg.Start(ctx, localpg.Options{Dir: dir, BinDir: os.Getenv("GRANTLOG_POSTGRES_BIN"), Fast: true})
	if err != nil {
		return "", nil, errors.Join(err, os.RemoveAll(dir))
	}
	return private.URL(), func() error {
		if err := private.Stop(); err != nil {
			return err // It points to the log, so the folder stays.
		}
		return os.RemoveAll(dir)
	}, nil
}

// inMemory names a folder in memory if there is a roomy one, since each test
// creates and drops a database's hundreds of files.
func inMemory() string {
	const folder, room, writable = "/dev/shm", 3 << 30, 2
	var stats syscall.Statfs_t
	if syscall.Statfs(folder, &stats) != nil || stats.Bavail*uint64(stats.Bsize) < room || syscall.Access(folder, writable) != nil {
		return ""
	}
	return folder
}
