package scratch

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"
)

// Count is a counter's value in its current window.
type Count struct {
	N      int
	Resets time.Time
}

// Add raises counters by one and returns them by key. A counter's window
// starts at its first rise.
func (s *Store) Add(ctx context.Context, window time.Duration, keys ...string) (map[string]Count, error) {
	now := s.now()
	// Rows are locked in key order, so that racing calls cannot deadlock.
	return s.counts(ctx, `
		INSERT INTO grantlog_scratch.counters AS c SELECT key, 1, $3 FROM unnest($1::text[]) AS key ORDER BY key
		ON CONFLICT (key) DO UPDATE SET
			count = CASE WHEN c.expires_at > $2 THEN c.count + 1 ELSE 1 END,
			expires_at = CASE WHEN c.expires_at > $2 THEN c.expires_at ELSE excluded.expires_at END
		RETURNING key, count, expires_at`, keys, now, now.Add(window))
}

// Counts reads counters by key.
func (s *Store) Counts(ctx context.Context, keys ...string) (map[string]Count, error) {
	return s.counts(ctx, `SELECT key, count, expires_at FROM grantlog_scratch.counters WHERE key = ANY($1) AND expires_at > $2`, keys, s.now())
}

// Reset sets a counter back to zero.
func (s *Store) Reset(ctx context.Context, key string) error {
	return s.exec(ctx, `DELETE FROM grantlog_scratch.counters WHERE key = $1`, key)
}

func (s *Store) counts(ctx context.Context, sql string, args ...any) (map[string]Count, error) {
	counts := map[string]Count{}
	return counts, s.run(ctx, func() error {
		var key string
		var count Count
		rows, _ := s.pool.Query(ctx, sql, args...)
		_, err := pgx.ForEachRow(rows, []any{&key, &count.N, &count.Resets}, func() error {
			counts[key] = count
			return nil
		})
		return err
	})
}
