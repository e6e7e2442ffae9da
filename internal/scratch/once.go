package scratch

import (
	"context"
	"time"
)

// First reports whether this is the first sight of a key, and remembers it
// until a time. Something made before these tables were may have been seen by
// their predecessors, so it never counts as new.
func (s *Store) First(ctx context.Context, key string, madeAt, until time.Time) (first bool, err error) {
	err = s.run(ctx, func() error {
		tag, err := s.pool.Exec(ctx, `
			INSERT INTO grantlog_scratch.notes AS n SELECT $1, 'true', $3 FROM grantlog_scratch.birth WHERE at <= $2
			ON CONFLICT (key) DO UPDATE SET expires_at = excluded.expires_at WHERE n.expires_at <= $4`, key, madeAt, until, s.now())
		first = tag.RowsAffected() == 1
		return err
	})
	return first, err
}
