package queue

import (
	"cmp"
	"context"
	"embed"
	"io/fs"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/database"
	"github.com/grantlog/grantlog/projections"
)

// LeaseTime is how long a silent node keeps its lanes, by Postgres's clock.
const LeaseTime = 8 * time.Second

const (
	renewEvery = time.Second
	leaseLimit = 256
	laneLimit  = 200
)

// Leases have a schema of their own, because they are not derived from the log
// and must outlast a rebuild.
//
//go:embed migrations/*.sql
var migrations embed.FS

// These parts of leaseSQL are about the endpoint e.
const (
	freeLanes = `queue.lanes WHERE endpoint_id = e.id AND due_at <= CASE WHEN e.opens_at > $1 THEN '-infinity' ELSE $1 END
		AND id NOT IN (SELECT lane FROM grantlog_leases.leases)`
	laneRoom = `greatest(0, least(e.parallel - coalesce(busy.lanes, 0), $4 + 1))`
)

var (
	peekSQL = inSchema(`SELECT ` + stampColumns + `, EXISTS (SELECT FROM queue.endpoints WHERE due_at <= $1 AND (id <> $2 OR $3))
		FROM queue.checkpoint`)

	// An endpoint's first lane needs none of the node's spare room ($4), so
	// endpoints that hang can never take it all from another. One that is being
	// probed has room for one lane, so no lane is picked twice.
	leaseSQL = inSchema(`
		WITH busy AS (SELECT endpoint_id, count(*) AS lanes FROM grantlog_leases.leases GROUP BY 1),
		ready AS (
			SELECT l.id, l.due_at, e.id AS endpoint_id,
			       coalesce(busy.lanes, 0) + row_number() OVER (PARTITION BY e.id ORDER BY l.due_at) AS turn
			FROM queue.endpoints e LEFT JOIN busy ON busy.endpoint_id = e.id,
			LATERAL (
				SELECT id, due_at FROM (
					(SELECT id, due_at, NULL::bigint AS untried FROM ` + freeLanes + ` ORDER BY due_at LIMIT ` + laneRoom + `)
					UNION ALL
					(SELECT id, due_at, untried FROM ` + freeLanes + ` AND e.probes_newest AND untried IS NOT NULL ORDER BY untried DESC LIMIT 1)
				) candidates
				ORDER BY isfinite(due_at), untried IS NULL, due_at LIMIT ` + laneRoom + `
			) l
			WHERE e.due_at <= $1 AND (e.id <> $2 OR $3)
		),
		ranked AS (SELECT *, row_number() OVER (ORDER BY turn, due_at) AS rank FROM ready)
		INSERT INTO grantlog_leases.leases
		SELECT id, endpoint_id, $5, clock_timestamp() + $6 FROM ranked WHERE rank <= $7 AND (turn = 1 OR rank <= $4)
		RETURNING lane`)

	lanesSQL = inSchema(`SELECT ` + stampColumns + `, (
			SELECT json_agg(json_build_object('id', l.id, 'endpoint', to_json(e), 'items', (
				SELECT json_agg(d ORDER BY position) FROM (
					SELECT * FROM queue.deliveries WHERE lane = l.id AND status = 'pending' ORDER BY position LIMIT $2
				) d)))
			FROM queue.lanes l JOIN queue.endpoints e ON e.id = l.endpoint_id WHERE l.id = ANY($1)
		) FROM queue.checkpoint`)
)

const (
	takeTurnSQL = `SELECT pg_advisory_xact_lock(hashtextextended('grantlog_leases', 0)), set_config('jit', 'off', true)`
	expireSQL   = `DELETE FROM grantlog_leases.leases WHERE lane IN (
		SELECT lane FROM grantlog_leases.leases WHERE expires_at < clock_timestamp() FOR UPDATE SKIP LOCKED)`
	keepSQL = `WITH released AS (DELETE FROM grantlog_leases.leases WHERE node = $1 AND lane <> ALL($2))
		UPDATE grantlog_leases.leases SET expires_at = clock_timestamp() + $3
		WHERE node = $1 AND lane = ANY($2) AND expires_at < clock_timestamp() + $4`
)

// Lane is leased work: pending deliveries to one endpoint, oldest first.
type Lane struct {
	ID       uuid.UUID       `json:"id"`
	Endpoint domain.Endpoint `json:"endpoint"`
	Items    []Item          `json:"items"`
}

// Peek reports whether any lane is due, leased or not. It writes nothing.
func (q *Queue) Peek(ctx context.Context, now time.Time) (stamp Stamp, due bool, err error) {
	err = q.pool.QueryRow(ctx, peekSQL, now, domain.MailRelay, q.takesMail).Scan(stamp.fields(&due)...)
	return stamp, due, explained("look for due deliveries", err)
}

// Lease takes due lanes from a copy that continues the trusted one. spare limits
// the lanes beyond each endpoint's first.
func (q *Queue) Lease(ctx context.Context, trusted Stamp, now time.Time, spare int) ([]Lane, error) {
	var leased [][16]byte
	// Nodes take leases in turn. One round trip with a small answer ends by itself, so a
	// node that freezes cannot keep its turn.
	batch := &pgx.Batch{}
	batch.Queue(takeTurnSQL)
	batch.Queue(expireSQL)
	batch.Queue(leaseSQL, now, domain.MailRelay, q.takesMail, max(spare, 0), q.node, LeaseTime, leaseLimit).Query(func(found pgx.Rows) (err error) {
		leased, err = pgx.CollectRows(found, pgx.RowTo[[16]byte])
		return err
	})
	if err := q.leasing(ctx, q.pool.SendBatch(ctx, batch).Close()); err != nil || len(leased) == 0 {
		return nil, err
	}
	var stamp Stamp
	var lanes []Lane
	if err := q.pool.QueryRow(ctx, lanesSQL, leased, laneLimit).Scan(stamp.fields(&lanes)...); err != nil {
		return nil, explained("read leased deliveries", err)
	}
	if !stamp.Continues(trusted) {
		return nil, projections.ErrStale
	}
	return lanes, nil
}

// Keep renews this node's leases on some lanes, and releases all its others.
func (q *Queue) Keep(ctx context.Context, lanes []uuid.UUID) error {
	_, err := q.pool.Exec(ctx, keepSQL, q.node, asBytes(lanes), LeaseTime, LeaseTime-renewEvery)
	return q.leasing(ctx, err)
}

// leasing explains an error, and makes the table of leases in case that is what was missing.
func (q *Queue) leasing(ctx context.Context, err error) error {
	if !database.Missing(err) {
		return explained("lease deliveries", err)
	}
	files, err := fs.Sub(migrations, "migrations")
	if err == nil {
		err = database.Migrate(ctx, q.pool, "grantlog_leases", files)
	}
	return cmp.Or(err, projections.ErrStale)
}
