package revocations

import (
	"context"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/projections"
	"github.com/grantlog/grantlog/projections/core"
)

// Status says whether an order has been carried out.
type Status string

// The statuses. Unknown is for an order given on a log of format 1, of which scratch has nothing any more.
const (
	Running  Status = "running"
	Finished Status = "finished"
	Unknown  Status = "unknown"
)

// Progress is how far an order has come. No node accepts any of the Done grants.
type Progress struct {
	ID        uuid.UUID `json:"id"`
	OrderedAt time.Time `json:"ordered_at"`
	Status    Status    `json:"status"`
	Grants    int       `json:"grants"`
	Done      int       `json:"done"`
}

// note is an order's row in scratch.
type note struct {
	// Done counts grants from the start of the list.
	Done int `json:"done"`
	// WorkedAt is the last sign of life from whoever works on the order. It is zero if nobody does.
	WorkedAt time.Time `json:"worked_at,omitzero"`
}

func noteKey(id uuid.UUID) string { return "revocation:" + id.String() }

func (s *Service) readNote(ctx context.Context, id uuid.UUID) (n note, found bool, err error) {
	found, err = s.scratch.Get(ctx, noteKey(id), &n)
	return n, found, err
}

func (s *Service) saveNote(ctx context.Context, id uuid.UUID, n note) error {
	return s.scratch.Put(ctx, noteKey(id), n, noteLifetime)
}

// RevocationProgress says how far an order has come.
func (s *Service) RevocationProgress(ctx context.Context, id uuid.UUID) (Progress, error) {
	revocation, err := s.core.Revocation(ctx, id)
	if err == nil && !revocation.Exists() { // The row may be behind.
		var snapshot journal.Snapshot[domain.Revocation]
		snapshot, err = journal.Load[domain.Revocation](ctx, s.journal, domain.RevocationStream(id))
		revocation = snapshot.State
	}
	if err != nil {
		return Progress{}, err
	}
	if !revocation.Exists() {
		return Progress{}, domain.ErrRevocationUnknown
	}
	return s.progressOf(ctx, core.Revocation{ID: id, Revocation: revocation})
}

// ListRevocations lists orders, newest first.
func (s *Service) ListRevocations(ctx context.Context, paging projections.Paging) (projections.Page[Progress], error) {
	rows, err := s.core.Revocations(ctx, paging)
	page := projections.Page[Progress]{Items: make([]Progress, len(rows.Items)), Next: rows.Next}
	for i := 0; i < len(rows.Items) && err == nil; i++ {
		page.Items[i], err = s.progressOf(ctx, rows.Items[i])
	}
	return page, err
}

func (s *Service) progressOf(ctx context.Context, r core.Revocation) (Progress, error) {
	progress := Progress{ID: r.ID, OrderedAt: r.OrderedAt, Status: Finished, Grants: r.Grants, Done: r.Grants}
	if r.Finished {
		return progress, nil
	}
	n, found, err := s.readNote(ctx, r.ID)
	switch progress.Done = n.Done; {
	case !found && !r.Listed:
		progress.Status = Unknown
	case n.Done < r.Grants:
		progress.Status = Running
	}
	return progress, err
}
