package core

import (
	"context"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"
)

// needless says which expired rows may go. Of the grants between a user and an
// app, the one that got tokens last stays, since Connections tells when that was.
var needless = map[string]string{
	"sessions": "true",
	"oauth_grants": `NOT (has_tokens AND ` + hasUser + `) OR EXISTS (SELECT FROM core.oauth_grants
		WHERE user_id = expired.user_id AND app_id = expired.app_id AND ` + hasUser + ` AND has_tokens AND used_at > expired.used_at)`,
}

// Prune deletes the rows of sessions and grants that expired before a time. It
// leaves a copy that is catching up alone: a grant there may only lack its later refreshes.
func (c *Model) Prune(ctx context.Context, before time.Time) error {
	fresh, err := c.readStamped(ctx, func(*pgx.Batch) {})
	if err != nil {
		return err
	}
	for name, condition := range needless {
		// SKIP LOCKED keeps this from deadlocking with the projector.
		sql := inSchema(fmt.Sprintf(`DELETE FROM core.%[1]s WHERE EXISTS (SELECT FROM core.checkpoint WHERE epoch = $2 AND position >= $3) AND id IN (
			SELECT id FROM core.%[1]s expired WHERE expires_at < $1 AND (%[2]s) FOR UPDATE SKIP LOCKED)`, name, condition))
		if _, err := c.pool.Exec(ctx, sql, before, fresh.epoch, fresh.Position); err != nil {
			return fmt.Errorf("prune %s: %w", name, err)
		}
	}
	return nil
}
