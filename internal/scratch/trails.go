package scratch

import (
	"context"
	"encoding/json"
	"errors"
	"time"

	"github.com/jackc/pgx/v5"
)

// Push adds an item to the front of a trail, which keeps only its newest items.
func (s *Store) Push(ctx context.Context, key string, item any, keep int, lifetime time.Duration) error {
	encoded, err := json.Marshal(item)
	if err != nil {
		return err
	}
	now := s.now()
	return s.exec(ctx, `
		INSERT INTO grantlog_scratch.trails AS t VALUES ($1, ARRAY[$2::bytea], $4)
		ON CONFLICT (key) DO UPDATE SET
			items = CASE WHEN t.expires_at > $5 THEN (excluded.items || t.items)[1:$3] ELSE excluded.items END,
			expires_at = excluded.expires_at`,
		key, encoded, keep, now.Add(lifetime), now)
}

// Trail reads a trail, newest first.
func Trail[T any](ctx context.Context, s *Store, key string) ([]T, error) {
	var encoded [][]byte
	err := s.run(ctx, func() error {
		return s.pool.QueryRow(ctx, `SELECT items FROM grantlog_scratch.trails WHERE key = $1 AND expires_at > $2`, key, s.now()).Scan(&encoded)
	})
	if err != nil && !errors.Is(err, pgx.ErrNoRows) {
		return nil, err
	}
	items := make([]T, len(encoded))
	for i := range encoded {
		if err := json.Unmarshal(encoded[i], &items[i]); err != nil {
			return nil, err
		}
	}
	return items, nil
}
