package queue

import (
	"context"
	"time"
)

// pruneMargin keeps rows past the time at which any node's clock could still name them.
const pruneMargin = 24 * time.Hour

// A copy that is still being built needs old rows for the events to come, hence
// the check of the stamp. SKIP LOCKED keeps this from deadlocking with the projector.
var pruneSQL = inSchema(`
	WITH stamp (copy, position, event_id) AS (SELECT ` + stampColumns + ` FROM queue.checkpoint),
	trusted AS (SELECT FROM stamp WHERE copy = $1 AND position >= $2),
	settled AS (DELETE FROM queue.deliveries WHERE EXISTS (TABLE trusted) AND id IN (
		SELECT id FROM queue.deliveries WHERE status <> 'pending' AND created_at < $3 FOR UPDATE SKIP LOCKED))
	DELETE FROM queue.sessions WHERE EXISTS (TABLE trusted) AND id IN (
		SELECT id FROM queue.sessions WHERE expires_at < $4 FOR UPDATE SKIP LOCKED)`)

// Prune deletes the rows that no later event can need, from a copy that
// continues one known to have caught up with the log.
func (q *Queue) Prune(ctx context.Context, trusted Stamp, now time.Time) error {
	before := now.Add(-pruneMargin)
	_, err := q.pool.Exec(ctx, pruneSQL, trusted.Copy, trusted.Checkpoint.Position, retainedSince(before), before)
	return explained("prune the deliveries", err)
}
