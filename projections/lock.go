package projections

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"sync"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/grantlog/grantlog/internal/backoff"
)

// lockSpace is the first half of every advisory lock's key: "grlg".
const lockSpace = 0x67726c67

var errLocked = errors.New("another process is working on it")

// lock is the sole right to work on a copy. It is an open transaction, so it ends
// at once with a process that dies, within seconds for one that freezes, and works
// through a transaction pooler. It holds no snapshot, so vacuum goes on.
type lock struct {
	mu   sync.Mutex
	conn *pgx.Conn
	stop context.CancelFunc
}

func lockKey(name string) int32 { return int32(crc32.ChecksumIEEE([]byte(name)) >> 1) }

func (s *Set) lock(ctx context.Context, name string) (*lock, error) {
	conn, err := pgx.ConnectConfig(ctx, s.pool.Config().ConnConfig)
	if err != nil {
		return nil, fmt.Errorf("connect to Postgres: %w", err)
	}
	held, stop := context.WithCancel(context.WithoutCancel(ctx))
	c := &lock{conn: conn, stop: stop}
	var won bool
	if err = c.exec(ctx, `BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL idle_in_transaction_session_timeout = '8s'`); err == nil {
		err = c.scan(ctx, fmt.Sprintf(`SELECT pg_try_advisory_xact_lock(%d, %d)`, lockSpace, lockKey(name)), &won)
	}
	if err != nil || !won {
		c.release()
		return nil, cmp.Or(err, errLocked)
	}
	go func() {
		for backoff.Sleep(held, time.Second) {
			_ = c.exec(held, `SELECT`) // The holder finds out when it comes to use the lock.
		}
	}()
	return c, nil
}

func (c *lock) exec(ctx context.Context, sql string) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	_, err := c.conn.Exec(ctx, sql)
	return err
}

func (c *lock) scan(ctx context.Context, sql string, into ...any) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.conn.QueryRow(ctx, sql, pgx.QueryExecModeSimpleProtocol).Scan(into...)
}

// release may be repeated.
func (c *lock) release() {
	c.stop()
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	_ = c.exec(ctx, `ROLLBACK`) // Closing alone would free the lock only a moment later.
	c.mu.Lock()
	defer c.mu.Unlock()
	_ = c.conn.Close(ctx)
}

func (s *Set) locked(ctx context.Context, name string) (held bool, err error) {
	err = s.pool.QueryRow(ctx, `SELECT EXISTS (SELECT FROM pg_locks WHERE locktype = 'advisory' AND granted AND objsubid = 2
		AND classid::bigint = $1 AND objid::bigint = $2 AND database = (SELECT oid FROM pg_database WHERE datname = current_database()))`,
		lockSpace, lockKey(name)).Scan(&held)
	return held, err
}
