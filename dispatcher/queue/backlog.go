package queue

import (
	"context"

	"github.com/jackc/pgx/v5"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/journal"
)

// backlogChange updates many deliveries of the endpoint $1. A backlog can be too
// long to pass through memory, so these few transitions are SQL.
type backlogChange struct {
	set, where string
	args       []any
}

const (
	giveUp = `status = 'failed', urgent = false, stubborn = false`
	// startOver makes deliveries due at $2, as if never tried.
	startOver = `status = 'pending', due_at = $2, stubborn = false, restarts = restarts + 1,
		failures = 0, first_failed_at = NULL, last_failed_at = NULL`
)

// backlogChangeFor says what a change of an endpoint means for its deliveries.
func backlogChangeFor(entry journal.Entry, before, after domain.Endpoint) (backlogChange, bool) {
	change := func(set, where string, args ...any) (backlogChange, bool) {
		return backlogChange{set, where, append([]any{after.ID}, args...)}, true
	}
	requeued, requeues := entry.Event.(domain.FailedWebhooksRequeued)
	switch {
	case before.URLHash == "" && entry.Stream.Kind() == domain.AppKind: // It has nothing pending, and a rebuild meets many such.
	case after.ID != domain.MailRelay && after.URLHash == "":
		return change(giveUp, `status = 'pending'`)
	case requeues:
		return change(startOver, `status = 'failed' AND created_at >= $3`, entry.Time, requeued.Since)
	case after.URLHash != before.URLHash:
		return change(startOver, `status = 'pending'`, entry.Time)
	case after.Paused && !before.Paused:
		return change(giveUp, `status = 'pending' AND NOT urgent`)
	case before.InOutage(entry.Time) && !after.Failing():
		// One that was failing before the outage has a fault of its own, and keeps its back-off.
		return change(`due_at = $2`, `status = 'pending' AND due_at > $2 AND first_failed_at >= $3`, entry.Time, before.FailingSince)
	}
	return backlogChange{}, false
}

func (p *projector) changeBacklog(ctx context.Context, change backlogChange) error {
	sql := `WITH changed AS (UPDATE deliveries SET ` + change.set + ` WHERE endpoint_id = $1 AND ` + change.where + ` RETURNING lane)
		SELECT DISTINCT lane FROM changed`
	update := func(batch *pgx.Batch) { batch.Queue(sql, change.args...).Query(p.touched.scanLanes) }
	p.deliveries.forget()
	return send(ctx, p.tx, p.deliveries.queueSave, update, p.deliveries.queueLoad)
}
