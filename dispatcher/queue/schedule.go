package queue

import (
	"maps"
	"slices"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"github.com/grantlog/grantlog/domain"
)

// A lane is due when its oldest delivery is, or sooner if that one is backing
// off while another waits to get past it.
const scheduleLanesSQL = `
	INSERT INTO lanes
	SELECT touched.id, head.endpoint_id, CASE
		WHEN head.urgent THEN '-infinity'
		WHEN head.failures > 0 AND EXISTS (
			SELECT FROM deliveries WHERE lane = touched.id AND status = 'pending' AND position > head.position AND NOT stubborn
		) THEN least(head.due_at, head.last_failed_at + $2)
		ELSE head.due_at END,
		(SELECT max(position) FROM deliveries WHERE lane = touched.id AND status = 'pending' AND failures = 0)
	FROM unnest($1::uuid[]) AS touched (id),
	LATERAL (SELECT * FROM deliveries WHERE lane = touched.id AND status = 'pending' ORDER BY position LIMIT 1) head`

const scheduleEndpointsSQL = `
	UPDATE endpoints e SET due_at = (
		SELECT CASE WHEN isfinite(due_at) THEN greatest(due_at, e.opens_at) ELSE due_at END
		FROM lanes WHERE endpoint_id = e.id ORDER BY lanes.due_at LIMIT 1
	) WHERE id = ANY($1)`

// touched is the lanes and endpoints whose due times a batch may have moved.
type touched struct{ lanes, endpoints map[uuid.UUID]bool }

func newTouched() touched { return touched{map[uuid.UUID]bool{}, map[uuid.UUID]bool{}} }

func (t touched) scanLanes(found pgx.Rows) error {
	var lane [16]byte
	_, err := pgx.ForEachRow(found, []any{&lane}, func() error {
		t.lanes[lane] = true
		return nil
	})
	return err
}

func (t touched) queueReschedule(batch *pgx.Batch) {
	if len(t.lanes) > 0 {
		lanes := asBytes(slices.Collect(maps.Keys(t.lanes)))
		batch.Queue(`DELETE FROM lanes WHERE id = ANY($1)`, lanes)
		batch.Queue(scheduleLanesSQL, lanes, domain.BlockingRetry)
	}
	if len(t.endpoints) > 0 {
		batch.Queue(scheduleEndpointsSQL, asBytes(slices.Collect(maps.Keys(t.endpoints))))
	}
}
