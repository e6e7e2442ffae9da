package scratch

import (
	"context"
	"encoding/json"
	"errors"
	"time"

	"github.com/jackc/pgx/v5"
)

// Put keeps a value as JSON, in place of any other under the key.
func (s *Store) Put(ctx context.Context, key string, value any, lifetime time.Duration) error {
	encoded, err := json.Marshal(value)
	if err != nil {
		return err
	}
	return s.exec(ctx, `
		INSERT INTO grantlog_scratch.notes VALUES ($1, $2, $3)
		ON CONFLICT (key) DO UPDATE SET value = excluded.value, expires_at = excluded.expires_at`,
		key, encoded, s.now().Add(lifetime))
}

// Get reads a value, and reports whether there was one.
func (s *Store) Get(ctx context.Context, key string, value any) (bool, error) {
	return s.read(ctx, `SELECT value FROM grantlog_scratch.notes WHERE key = $1 AND expires_at > $2`, key, value)
}

// Take reads a value and deletes it. Of racing callers, one gets it.
func (s *Store) Take(ctx context.Context, key string, value any) (bool, error) {
	return s.read(ctx, `DELETE FROM grantlog_scratch.notes WHERE key = $1 AND expires_at > $2 RETURNING value`, key, value)
}

func (s *Store) read(ctx context.Context, sql, key string, value any) (bool, error) {
	var encoded []byte
	err := s.run(ctx, func() error { return s.pool.QueryRow(ctx, sql, key, s.now()).Scan(&encoded) })
	if errors.Is(err, pgx.ErrNoRows) {
		return false, nil
	}
	if err != nil {
		return false, err
	}
	return true, json.Unmarshal(encoded, value)
}
