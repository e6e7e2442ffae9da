package scratch

import (
	"context"
	"encoding/json"
	"errors"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/grantlog/grantlog/internal/budget"
)

// ForEver is the lifetime of a note that should not expire.
const ForEver = 100 * 365 * 24 * time.Hour

// Put keeps a value as JSON, in place of any other under the key.
func (s *Store) Put(ctx context.Context, key string, value any, lifetime time.Duration) error {
	encoded, err := encodeAndPay(ctx, key, value)
	if err != nil {
		return err
	}
	return s.exec(ctx, `
		INSERT INTO grantlog_scratch.notes VALUES ($1, $2, $3)
		ON CONFLICT (key) DO UPDATE SET value = excluded.value, expires_at = excluded.expires_at`,
		key, encoded, s.now().Add(lifetime))
}

// Swap is Put if the key has no value, or still has old, and reports whether that was so.
// Of racing callers, one puts theirs.
func (s *Store) Swap(ctx context.Context, key string, old, value any, lifetime time.Duration) (put bool, err error) {
	expected, oldErr := json.Marshal(old)
	encoded, err := encodeAndPay(ctx, key, value)
	if err = errors.Join(oldErr, err); err != nil {
		return false, err
	}
	err = s.run(ctx, func() error {
		tag, err := s.pool.Exec(ctx, `
			INSERT INTO grantlog_scratch.notes AS n VALUES ($1, $2, $3)
			ON CONFLICT (key) DO UPDATE SET value = excluded.value, expires_at = excluded.expires_at WHERE n.expires_at <= $4 OR n.value = $5`,
			key, encoded, s.now().Add(lifetime), s.now(), expected)
		put = tag.RowsAffected() == 1
		return err
	})
	return put, err
}

// encodeAndPay charges a note to the request's write budget. Counters, trails and first sights
// are not charged: their size is fixed, and they are what keeps a caller in check.
func encodeAndPay(ctx context.Context, key string, value any) ([]byte, error) {
	encoded, err := json.Marshal(value)
	if err == nil {
		err = budget.SpendOnRow(ctx, len(key)+len(encoded))
	}
	return encoded, err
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
