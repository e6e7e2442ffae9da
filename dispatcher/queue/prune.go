package queue

import (
	"context"
	"fmt"
	"time"

	"github.com/grantlog/grantlog/internal/database"
	"github.com/grantlog/grantlog/projections"
)

// pruneMargin keeps rows past the time at which any node's clock could still name them.
const pruneMargin = 24 * time.Hour

// SKIP LOCKED keeps this from deadlocking with the projector.
var pruneSQL = inSchema(`
	WITH settled AS (DELETE FROM queue.deliveries WHERE ` + projections.CoversSQL(Schema) + ` AND id IN (
		SELECT id FROM queue.deliveries WHERE status <> 'pending' AND created_at < $4 FOR UPDATE SKIP LOCKED))
	DELETE FROM queue.sessions WHERE ` + projections.CoversSQL(Schema) + ` AND id IN (
		SELECT id FROM queue.sessions WHERE expires_at < $5 FOR UPDATE SKIP LOCKED)`)

// Prune deletes the rows that no later event can need. It does nothing unless the read
// model covers a watermark at which it had caught up, since one that is being built
// again needs old rows for the events to come.
func (q *Queue) Prune(ctx context.Context, caughtUp projections.Watermark, now time.Time) error {
	before := now.Add(-pruneMargin)
	_, err := q.pool.Exec(ctx, pruneSQL, caughtUp.Args(retainedSince(before), before)...)
	if err != nil && !database.Missing(err) {
		return fmt.Errorf("prune the deliveries: %w", err)
	}
	return nil
}
