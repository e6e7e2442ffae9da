package investigate

import (
	"context"
	"iter"
	"slices"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/audit"
	"github.com/grantlog/grantlog/domain"
)

// grantsAtOnce is as many as one request can revoke in good time.
const grantsAtOnce = 500

// Revocation asks to end the grants that have an event which a filter picks.
type Revocation struct {
	By     domain.Actor
	Filter audit.Filter
	// Confirmed is false for a dry run.
	Confirmed bool
}

// Revoked is a grant that a revocation ended, or on a dry run would end.
type Revoked struct {
	GrantID uuid.UUID `json:"grant_id"`
	audit.Parties
	Scopes  []string  `json:"scopes"`
	UsedAt  time.Time `json:"used_at"`
	Revoked bool      `json:"revoked"`
}

// RevokePage works on the next few hundred grants after one. A page may be empty and still have a next.
func (s *Service) RevokePage(ctx context.Context, r Revocation, after uuid.UUID) (_ []Revoked, next uuid.UUID, err error) {
	if _, err := r.Filter.Order(); err != nil {
		return nil, next, err
	}
	ids, err := s.Index.Grants(ctx, r.Filter, after, grantsAtOnce)
	if err != nil {
		return nil, next, err
	}
	if len(ids) == grantsAtOnce {
		next = ids[len(ids)-1]
	}
	revoked, err := s.revoke(ctx, r, ids)
	return revoked, next, err
}

// RevokeFromLog finds the grants without the read model, and works on all of them.
func (s *Service) RevokeFromLog(ctx context.Context, r Revocation) iter.Seq2[Revoked, error] {
	return func(yield func(Revoked, error) bool) {
		ids, err := s.matchingGrants(ctx, r.Filter)
		if err != nil {
			yield(Revoked{}, err)
			return
		}
		for some := range slices.Chunk(ids, grantsAtOnce) {
			revoked, err := s.revoke(ctx, r, some)
			if err != nil {
				yield(Revoked{}, err)
				return
			}
			if slices.ContainsFunc(revoked, func(one Revoked) bool { return !yield(one, nil) }) {
				return
			}
		}
	}
}

func (s *Service) matchingGrants(ctx context.Context, f audit.Filter) (ids []uuid.UUID, err error) {
	if _, err := f.Order(); err != nil {
		return nil, err
	}
	seen := map[uuid.UUID]bool{uuid.Nil: true}
	for records, err := range s.Trail.Replay(ctx, f, 0) {
		if err != nil {
			return nil, err
		}
		for _, r := range records {
			if !seen[r.GrantID] {
				seen[r.GrantID], ids = true, append(ids, r.GrantID)
			}
		}
	}
	return ids, nil
}

func (s *Service) revoke(ctx context.Context, r Revocation, ids []uuid.UUID) ([]Revoked, error) {
	order, _ := r.Filter.Order() // Both callers have checked it.
	grants, err := s.Grants.RevocableGrants(ctx, r.By, ids)
	if err == nil && r.Confirmed {
		err = s.Grants.RevokeGrants(ctx, r.By, order, grants)
	}
	if err != nil {
		return nil, err
	}
	revoked, unnamed := make([]Revoked, len(grants)), make([]*audit.Parties, len(grants))
	for i, found := range grants {
		g := found.Snapshot.State
		revoked[i] = Revoked{GrantID: found.ID, Parties: audit.Parties{UserID: g.UserID, AppID: g.AppID},
			Scopes: append([]string{}, g.Scopes...), UsedAt: g.UsedAt, Revoked: r.Confirmed}
		unnamed[i] = &revoked[i].Parties
	}
	return revoked, s.Trail.Name(ctx, unnamed...)
}
