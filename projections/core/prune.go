package core

import (
	"context"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/grantlog/grantlog/internal/database"
	"github.com/grantlog/grantlog/projections"
)

// pruneBatch is how many grants between users and apps one transaction reads or deletes.
const pruneBatch = 1000

// showsUse picks the grants by which Connections tells when an app last got tokens.
const showsUse = `has_tokens AND ` + hasUser

var (
	expiredSQL = `expires_at < $4 AND ` + projections.CoversSQL(Schema)
	usesSQL    = inSchema(`SELECT user_id, app_id, id, has_tokens, used_at, expires_at FROM core.oauth_grants
		WHERE (user_id, app_id, id) > ($1, $2, $3) AND ` + hasUser + ` ORDER BY user_id, app_id, id LIMIT $4`)
	// SKIP LOCKED keeps this from deadlocking with the projector.
	deleteGrantsSQL = inSchema(`DELETE FROM core.oauth_grants WHERE id = ANY(ARRAY(
		SELECT id FROM core.oauth_grants WHERE id = ANY($5) AND ` + expiredSQL + ` FOR UPDATE SKIP LOCKED))`)
)

// Prune deletes the rows of sessions and grants that expired before a time. It
// leaves a copy that is catching up alone: a grant there may only lack its later refreshes.
func (c *Model) Prune(ctx context.Context, before time.Time) error {
	fresh, _, err := c.readIfFresh(ctx, projections.NoQueries)
	if err != nil {
		return err
	}
	err = database.Sweep(ctx, c.pool, Schema+".sessions", expiredSQL, fresh.Args(before)...)
	if err == nil {
		err = database.Sweep(ctx, c.pool, Schema+".oauth_grants", `NOT (`+showsUse+`) AND `+expiredSQL, fresh.Args(before)...)
	}
	if err == nil {
		err = c.pruneUsedGrants(ctx, fresh, before)
	}
	if err != nil {
		return fmt.Errorf("prune %s: %w", Schema, err)
	}
	return nil
}

// use is a grant between a user and an app.
type use struct {
	User, App, Grant  [16]byte
	HasTokens         bool
	UsedAt, ExpiresAt time.Time
}

// pruneUsedGrants spares, for each user and app, the grant that got tokens last. An index on that
// time would cost every refresh a write, so it reads each pair's grants once and remembers the latest.
func (c *Model) pruneUsedGrants(ctx context.Context, fresh projections.Watermark, before time.Time) error {
	var last, latest use
	for {
		var uses []use
		_, err := c.reader.Read(ctx, func(w projections.Watermark) bool { return w.Covers(fresh) }, func(batch *pgx.Batch) {
			batch.Queue(inIndexOrder)
			batch.Queue(usesSQL, last.User, last.App, last.Grant, pruneBatch).Query(func(rows pgx.Rows) (err error) {
				uses, err = pgx.CollectRows(rows, pgx.RowToStructByPos[use])
				return err
			})
		}, new(int))
		if err != nil {
			return err
		}
		var unneeded [][16]byte
		for _, u := range uses {
			switch last = u; {
			case !u.HasTokens:
			case u.User != latest.User || u.App != latest.App:
				latest = u
			default:
				if u.UsedAt.After(latest.UsedAt) {
					latest, u = u, latest
				}
				if u.ExpiresAt.Before(before) {
					unneeded = append(unneeded, u.Grant)
				}
			}
		}
		if len(unneeded) > 0 {
			batch := &pgx.Batch{}
			batch.Queue(database.AvoidSeqScans)
			batch.Queue(deleteGrantsSQL, fresh.Args(before, unneeded)...)
			err = c.pool.SendBatch(ctx, batch).Close()
		}
		if err != nil || len(uses) < pruneBatch {
			return err
		}
	}
}

// inIndexOrder keeps a planner with outdated statistics from sorting all that is left for each batch.
const inIndexOrder = `SELECT set_config('enable_sort', 'off', true)`
