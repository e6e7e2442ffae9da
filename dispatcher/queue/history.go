package queue

import (
	"context"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/projections"
)

var (
	endpointSQL = answerSQL(`SELECT to_json(e) FROM queue.endpoints e WHERE id = $1`)
	itemSQL     = answerSQL(`SELECT to_json(d) FROM queue.deliveries d WHERE id = $1`)
	itemsSQL    = answerSQL(`SELECT json_agg(d ORDER BY position DESC) FROM (
		SELECT * FROM queue.deliveries WHERE endpoint_id = $1 AND position < CASE WHEN $2 = '00000000-0000-0000-0000-000000000000'::uuid
			THEN 9223372036854775807 ELSE (SELECT position FROM queue.deliveries WHERE id = $2) END
		ORDER BY position DESC LIMIT $3) d`)
	tallySQL = answerSQL(`SELECT json_build_object(
		'pending', (SELECT count(*) FROM queue.lanes l JOIN queue.deliveries d ON d.lane = l.id AND d.status = 'pending' WHERE l.endpoint_id = $1),
		'failed', (SELECT count(*) FROM queue.deliveries WHERE endpoint_id = $1 AND status = 'failed' AND created_at >= $2))`)
	backlogSQL = answerSQL(`SELECT json_build_object('pending', count(*), 'oldest', min(created_at))
		FROM queue.deliveries WHERE status = 'pending' AND (endpoint_id <> $1 OR $2)`)
)

// answerSQL reads one JSON value together with the checkpoint that it is true at.
func answerSQL(query string) string {
	return inSchema(`SELECT position, coalesce((` + query + `), 'null') FROM queue.checkpoint`)
}

// View answers only from a copy that holds the log up to some position, and
// otherwise with projections.ErrStale.
type View struct {
	queue *Queue
	floor eventlog.Position
}

// Holding returns the view that includes the event at a position.
func (q *Queue) Holding(floor eventlog.Position) View { return View{queue: q, floor: floor} }

func answer[T any](ctx context.Context, v View, sql string, args ...any) (value T, err error) {
	var reached eventlog.Position
	if err = v.queue.pool.QueryRow(ctx, sql, args...).Scan(&reached, &value); err == nil && reached < v.floor {
		return *new(T), projections.ErrStale
	}
	return value, explained("query the deliveries", err)
}

// Endpoint returns an endpoint, or the zero Endpoint.
func (v View) Endpoint(ctx context.Context, id uuid.UUID) (domain.Endpoint, error) {
	return answer[domain.Endpoint](ctx, v, endpointSQL, id)
}

// Item returns a delivery, or the zero Item.
func (v View) Item(ctx context.Context, id uuid.UUID) (Item, error) {
	return answer[Item](ctx, v, itemSQL, id)
}

// Items lists an endpoint's deliveries, newest first.
func (v View) Items(ctx context.Context, endpoint uuid.UUID, paging projections.Paging) (projections.Page[Item], error) {
	size := projections.DefaultPageSize
	if paging.Size > 0 {
		size = min(paging.Size, projections.MaxPageSize)
	}
	items, err := answer[[]Item](ctx, v, itemsSQL, endpoint, paging.After, size+1)
	if len(items) > size {
		return projections.Page[Item]{Items: items[:size], Next: items[size-1].ID}, err
	}
	return projections.Page[Item]{Items: items}, err
}

// Tally counts an endpoint's unfinished business. Failed counts those that can be sent again.
type Tally struct{ Pending, Failed int }

// Tally counts an endpoint's deliveries.
func (v View) Tally(ctx context.Context, endpoint uuid.UUID, now time.Time) (Tally, error) {
	return answer[Tally](ctx, v, tallySQL, endpoint, retainedSince(now))
}

// Backlog is all that waits to be sent, less the mail if this node takes none.
type Backlog struct {
	Pending int
	// Oldest is when the oldest was created, or zero if there is none.
	Oldest time.Time
}

// Backlog measures the queue.
func (v View) Backlog(ctx context.Context) (Backlog, error) {
	return answer[Backlog](ctx, v, backlogSQL, domain.MailRelay, v.queue.takesMail)
}
