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

	"github.com/grantlog/grantlog/internal/journal"
)

// claimSpace is the first half of every claim's advisory lock: "grlg".
const claimSpace = 0x67726c67

var errClaimed = errors.New("another process is working on it")

// claim is the sole right to work on a copy. It is an open transaction, so it ends
// at once with a process that dies, within seconds for one that freezes, and works
// through a transaction pooler. It holds no snapshot, so vacuum goes on.
type claim struct {
	mu   sync.Mutex
	conn *pgx.Conn
	stop context.CancelFunc
}

func claimKey(name string) int32 { return int32(crc32.ChecksumIEEE([]byte(name)) >> 1) }

func (s *Set) claim(ctx context.Context, name string) (*claim, error) {
	conn, err := pgx.ConnectConfig(ctx, s.pool.Config().ConnConfig)
	if err != nil {
		return nil, fmt.Errorf("connect to Postgres: %w", err)
	}
	held, stop := context.WithCancel(context.WithoutCancel(ctx))
	c := &claim{conn: conn, stop: stop}
	var won bool
	if err = c.exec(ctx, `BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL idle_in_transaction_session_timeout = '8s'`); err == nil {
		err = c.scan(ctx, fmt.Sprintf(`SELECT pg_try_advisory_xact_lock(%d, %d)`, claimSpace, claimKey(name)), &won)
	}
	if err != nil || !won {
		c.release()
		return nil, cmp.Or(err, errClaimed)
	}
	go func() {
		for journal.Pause(held, time.Second) {
			_ = c.exec(held, `SELECT`) // The holder finds out when it comes to use the claim.
		}
	}()
	return c, nil
}

func (c *claim) exec(ctx context.Context, sql string) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	_, err := c.conn.Exec(ctx, sql)
	return err
}

func (c *claim) scan(ctx context.Context, sql string, into ...any) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.conn.QueryRow(ctx, sql, pgx.QueryExecModeSimpleProtocol).Scan(into...)
}

// release may be repeated.
func (c *claim) release() {
	c.stop()
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	_ = c.exec(ctx, `ROLLBACK`) // Closing alone would free the lock only a moment later.
	c.mu.Lock()
	defer c.mu.Unlock()
	_ = c.conn.Close(ctx)
}

func (s *Set) claimed(ctx context.Context, name string) (held bool, err error) {
	err = s.pool.QueryRow(ctx, `SELECT EXISTS (SELECT FROM pg_locks WHERE locktype = 'advisory' AND granted AND objsubid = 2
		AND classid::bigint = $1 AND objid::bigint = $2 AND database = (SELECT oid FROM pg_database WHERE datname = current_database()))`,
		claimSpace, claimKey(name)).Scan(&held)
	return held, err
}
