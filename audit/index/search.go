package index

import (
	"context"
	"iter"
	"slices"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"github.com/grantlog/grantlog/audit"
	"github.com/grantlog/grantlog/audit/access"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/seq"
)

// Paging selects a page of events. Cursor is the position of the last event of the page before, or zero.
type Paging struct {
	Cursor      eventlog.Position
	Size        int
	NewestFirst bool
}

// Search returns a page of the events that a filter picks.
func (x *Index) Search(ctx context.Context, f audit.Filter, p Paging) ([]audit.Record, error) {
	w, err := x.where(ctx, f)
	if err != nil {
		return nil, err
	}
	return x.page(ctx, w, p)
}

// SearchOwn is Search for a user's events of some types, without what they did to other users.
func (x *Index) SearchOwn(ctx context.Context, user uuid.UUID, types []string, p Paging) ([]audit.Record, error) {
	w, err := x.where(ctx, audit.Filter{User: user, Types: types})
	if err != nil {
		return nil, err
	}
	w.and("coalesce(user_id, ?) = ?", user)
	return x.page(ctx, w, p)
}

// eventsAtOnce is how many events of All are in memory.
const eventsAtOnce = 500

// All yields the events that a filter picks between two positions, oldest first. It leaves out the one at after.
func (x *Index) All(ctx context.Context, f audit.Filter, after, through eventlog.Position) iter.Seq2[audit.Record, error] {
	w, err := x.where(ctx, f)
	if err != nil {
		return seq.Failing[audit.Record](err)
	}
	w.and("position <= ?", through)
	reading := *x
	reading.trail = x.trail.Remembering()
	return seq.Batches(func() ([]audit.Record, bool, error) {
		records, err := reading.page(ctx, w.clone(), Paging{Cursor: after, Size: eventsAtOnce})
		if len(records) > 0 {
			after = records[len(records)-1].Position
		}
		return records, len(records) == eventsAtOnce, err
	})
}

func (x *Index) page(ctx context.Context, w *where, p Paging) ([]audit.Record, error) {
	beyond, order := "position > ?", "ORDER BY position LIMIT "
	if p.NewestFirst {
		beyond, order = "position < ?", "ORDER BY position DESC LIMIT "
	}
	if p.Cursor > 0 {
		w.and(beyond, p.Cursor)
	}
	order += w.arg(p.Size)
	type hit struct{ Previous, Position eventlog.Position }
	// The log reads only from a position that it gave out, so each hit needs the event before it.
	hits, err := query(ctx, x, `SELECT coalesce((SELECT max(position) FROM audit.events WHERE position < page.position), 0), position
		FROM (SELECT position FROM `+w.rows("position", order)+` found `+order+`) page ORDER BY position`, w.args, pgx.RowToStructByPos[hit])
	if err != nil {
		return nil, err
	}
	var runs []audit.Run
	for i, h := range hits {
		if i == 0 || hits[i-1].Position != h.Previous {
			runs = append(runs, audit.Run{After: h.Previous})
		}
		runs[len(runs)-1].Length++
	}
	records, err := x.trail.Fetch(ctx, runs...)
	if p.NewestFirst {
		slices.Reverse(records)
	}
	return records, err
}

// PositionBefore returns a position after which lie every event since a time, and
// as many whole hours before it as hold no more than lead events.
func (x *Index) PositionBefore(ctx context.Context, since time.Time, lead int) (eventlog.Position, error) {
	found, err := query(ctx, x, `
		WITH hours AS (
			SELECT first_position, sum(events) FILTER (WHERE hour <= $1::timestamptz - interval '1 hour') OVER (ORDER BY hour DESC) AS lead
			FROM audit.hours)
		SELECT coalesce(max(position), 0) FROM audit.events WHERE position <
			(SELECT coalesce(min(first_position), 9223372036854775807) FROM hours WHERE coalesce(lead, 0) <= $2::bigint)`,
		[]any{since, lead}, pgx.RowTo[eventlog.Position])
	if err != nil {
		return 0, err
	}
	return found[0], nil
}

// Grants lists a selection's grants, live or not, in order and after one id. A limit of zero is none.
func (x *Index) Grants(ctx context.Context, selection audit.Selection, after uuid.UUID, limit int) ([]uuid.UUID, error) {
	w, err := x.where(ctx, selection.Filter)
	if err != nil {
		return nil, err
	}
	w.and("position <= ?", selection.Through)
	w.and("grant_id > ?", after)
	sql := `SELECT DISTINCT grant_id FROM ` + w.rows("grant_id", "") + ` found ORDER BY 1 LIMIT nullif(` + w.arg(limit) + `::int, 0)`
	return query(ctx, x, sql, w.args, pgx.RowTo[uuid.UUID])
}

// Candidates finds the grants that may answer a question, for up to limit users
// after one. next is the last of those users if there may be more.
func (x *Index) Candidates(ctx context.Context, q access.Question, after uuid.UUID, limit int) (found access.Candidates, next uuid.UUID, err error) {
	w, err := x.where(ctx, audit.Filter{User: q.User, App: q.App, Until: q.To})
	if err != nil {
		return nil, next, err
	}
	w.branches = w.branches[:1] // What someone did to others gave them no grant.
	w.and("until > ?", q.From)
	w.and("user_id > ?", after)
	type row struct {
		User   uuid.UUID
		Grants []uuid.UUID
	}
	sql := `SELECT user_id, array_agg(DISTINCT grant_id) FROM ` + w.rows("user_id, grant_id", "") + ` found GROUP BY 1 ORDER BY 1 LIMIT ` + w.arg(limit)
	rows, err := query(ctx, x, sql, w.args, pgx.RowToStructByPos[row])
	found = access.Candidates{}
	for _, r := range rows {
		found[r.User] = r.Grants
	}
	if len(rows) == limit && q.User == uuid.Nil {
		next = rows[limit-1].User
	}
	return found, next, err
}
