package queue

import (
	"context"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/projections"
)

// backlogPageSize is how many deliveries of a backlog are in memory at once.
const backlogPageSize = 500

// inBacklog is the condition of an index, which a query must repeat in order to use it.
const inBacklog = `status IN ('pending', 'failed')`

// changeBacklog applies what a change of an endpoint means for its deliveries, a page at a time.
func (p *projector) changeBacklog(ctx context.Context, entry journal.Entry, before, after domain.Endpoint) error {
	change, affected := CauseOf(entry).BacklogChange(before, after)
	if !affected {
		return nil
	}
	return p.changeDeliveries(ctx, after.ID, change)
}

func (p *projector) changeDeliveries(ctx context.Context, endpoint uuid.UUID, change domain.BacklogChange) error {
	if err := projections.Send(ctx, p.tx, p.deliveries.Save); err != nil {
		return err
	}
	for last, found := uuid.Nil, backlogPageSize; found == backlogPageSize; {
		page, dirty := deliveriesTable.Rows(), newDirtySchedule()
		found = 0
		apply := func(id uuid.UUID, item Item) {
			last, found = id, found+1
			var changed bool
			if item.Delivery, changed = change.Apply(item.Delivery); changed {
				page.Put(id, item)
				dirty.lanes[item.Lane()] = true
			}
		}
		load := deliveriesTable.Select(apply, `endpoint_id = $1 AND status = $2 AND `+inBacklog+` AND id > $3 ORDER BY id LIMIT $4`,
			endpoint, string(change.Status), last, backlogPageSize)
		if err := projections.Send(ctx, p.tx, load); err != nil {
			return err
		}
		if err := projections.Send(ctx, p.tx, page.Save, dirty.reschedule); err != nil {
			return err
		}
	}
	p.deliveries.Invalidate()
	return projections.Send(ctx, p.tx, p.deliveries.Load)
}
