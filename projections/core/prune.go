package core

import (
	"context"
	"fmt"
	"time"

	"github.com/grantlog/grantlog/projections"
)

// prunableIf says which expired rows may go. Of the grants between a user and an
// app, the one that got tokens last stays, since Connections tells when that was.
var prunableIf = map[string]string{
	"sessions": "true",
	"oauth_grants": `NOT (has_tokens AND ` + hasUser + `) OR EXISTS (SELECT FROM core.oauth_grants
		WHERE user_id = expired.user_id AND app_id = expired.app_id AND ` + hasUser + ` AND has_tokens AND used_at > expired.used_at)`,
}

// Prune deletes the rows of sessions and grants that expired before a time. It
// leaves a copy that is catching up alone: a grant there may only lack its later refreshes.
func (c *Model) Prune(ctx context.Context, before time.Time) error {
	fresh, _, err := c.readIfFresh(ctx, projections.NoQueries)
	if err != nil {
		return err
	}
	for name, condition := range prunableIf {
		// SKIP LOCKED keeps this from deadlocking with the projector.
		sql := inSchema(fmt.Sprintf(`DELETE FROM core.%[1]s WHERE %[3]s AND id IN (
			SELECT id FROM core.%[1]s expired WHERE expires_at < $4 AND (%[2]s) FOR UPDATE SKIP LOCKED)`, name, condition, projections.CoversSQL(Schema)))
		if _, err := c.pool.Exec(ctx, sql, fresh.Args(before)...); err != nil {
			return fmt.Errorf("prune %s: %w", name, err)
		}
	}
	return nil
}
