package index

import (
	"bytes"
	"context"
	"maps"
	"slices"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"github.com/grantlog/grantlog/audit"
	"github.com/grantlog/grantlog/audit/access"
	"github.com/grantlog/grantlog/internal/archive"
)

func compareIDs(a, b uuid.UUID) int { return bytes.Compare(a[:], b[:]) }

// firstIDs returns the lowest of some ids, once each. A limit of zero is none.
func firstIDs(ids []uuid.UUID, limit int) []uuid.UUID {
	slices.SortFunc(ids, compareIDs)
	if ids = slices.Compact(ids); limit > 0 {
		return ids[:min(len(ids), limit)]
	}
	return ids
}

// Grants lists a selection's grants, live or not, in order and after one id. A limit of zero is none.
func (x *Index) Grants(ctx context.Context, selection audit.Selection, after uuid.UUID, limit int) ([]uuid.UUID, error) {
	return archive.Steady(ctx, x.trail.History(), func(view archive.View) ([]uuid.UUID, error) {
		f := selection.Picking()
		w, err := x.where(ctx, f)
		if err != nil {
			return nil, err
		}
		w.and("position <= ?", view.InLog(selection.Through))
		w.and("grant_id > ?", after)
		sql := `SELECT DISTINCT grant_id FROM ` + w.rows("grant_id", "") + ` found ORDER BY 1 LIMIT nullif(` + w.arg(limit) + `::int, 0)`
		ids, err := query(ctx, x, sql, w.args, pgx.RowTo[uuid.UUID])
		if err != nil {
			return nil, err
		}
		search, tidyAt := f.Search(0), 2*len(ids)+eventsAtOnce
		search.Before = selection.Through + 1
		for r, err := range x.trail.Archived(ctx, view, f, search) {
			if err != nil {
				return nil, err
			}
			if compareIDs(r.GrantID, after) > 0 {
				ids = append(ids, r.GrantID)
			}
			if len(ids) == tidyAt {
				ids = firstIDs(ids, limit)
				tidyAt = 2*len(ids) + eventsAtOnce
			}
		}
		return firstIDs(ids, limit), nil
	})
}

// Candidates finds the grants that may answer a question, for up to limit users
// after one. next is the last of those users if there may be more.
func (x *Index) Candidates(ctx context.Context, q access.Question, after uuid.UUID, limit int) (found access.Candidates, next uuid.UUID, err error) {
	found, err = archive.Steady(ctx, x.trail.History(), func(view archive.View) (access.Candidates, error) {
		found, err := x.liveCandidates(ctx, q, after, limit)
		if err != nil {
			return nil, err
		}
		for r, err := range x.trail.Archived(ctx, view, q.Filter(), q.Filter().Search(0)) {
			if err != nil {
				return nil, err
			}
			if grants := found[r.UserID]; compareIDs(r.UserID, after) > 0 && (q.User == uuid.Nil || q.User == r.UserID) {
				if at, known := slices.BinarySearchFunc(grants, r.GrantID, compareIDs); !known {
					found[r.UserID] = slices.Insert(grants, at, r.GrantID)
				}
			}
			if len(found) > 2*limit {
				keepFirstUsers(found, limit)
			}
		}
		return found, nil
	})
	if last := keepFirstUsers(found, limit); len(found) == limit && q.User == uuid.Nil {
		next = last
	}
	return found, next, err
}

// keepFirstUsers returns the last user that it keeps.
func keepFirstUsers(found access.Candidates, limit int) (last uuid.UUID) {
	for i, user := range slices.SortedFunc(maps.Keys(found), compareIDs) {
		if i < limit {
			last = user
		} else {
			delete(found, user)
		}
	}
	return last
}

func (x *Index) liveCandidates(ctx context.Context, q access.Question, after uuid.UUID, limit int) (access.Candidates, error) {
	w, err := x.where(ctx, q.Filter())
	if err != nil {
		return nil, err
	}
	w.branches = w.branches[:1] // What someone did to others gave them no grant.
	w.and("user_id > ?", after)
	type row struct {
		User   uuid.UUID
		Grants []uuid.UUID
	}
	sql := `SELECT user_id, array_agg(DISTINCT grant_id ORDER BY grant_id) FROM ` + w.rows("user_id, grant_id", "") + ` found GROUP BY 1 ORDER BY 1 LIMIT ` + w.arg(limit)
	rows, err := query(ctx, x, sql, w.args, pgx.RowToStructByPos[row])
	found := access.Candidates{}
	for _, r := range rows {
		found[r.User] = r.Grants
	}
	return found, err
}
