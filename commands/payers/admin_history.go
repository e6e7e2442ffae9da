package payers

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
)

// adminHistory knows who was an admin when. The past does not change, so it reads on in the
// log only when it is asked about a later time than ever before.
type adminHistory struct {
	journal *journal.Journal

	mu       sync.RWMutex
	changes  map[uuid.UUID][]roleChange
	revision eventlog.Revision
	// knownUntil is a time before which no change is missing.
	knownUntil time.Time
}

type roleChange struct {
	at    time.Time
	admin bool
}

func newAdminHistory(j *journal.Journal) *adminHistory {
	return &adminHistory{journal: j, changes: map[uuid.UUID][]roleChange{}, revision: eventlog.NoStream}
}

// wasAdmin takes the time of an event that is in the log.
func (h *adminHistory) wasAdmin(ctx context.Context, user uuid.UUID, at time.Time) (bool, error) {
	h.mu.RLock()
	revision, known := h.revision, !at.After(h.knownUntil)
	h.mu.RUnlock()
	if !known {
		entries, err := h.journal.Read(ctx, domain.RolesStream, revision)
		if err != nil {
			return false, err
		}
		h.add(entries, at)
	}
	h.mu.RLock()
	defer h.mu.RUnlock()
	for _, change := range slices.Backward(h.changes[user]) {
		if !change.at.After(at) {
			return change.admin, nil
		}
	}
	return false, nil
}

// add skips what a racing read has added. Suspensions do not count, since a disabled user makes no app.
func (h *adminHistory) add(entries []journal.Entry, until time.Time) {
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, entry := range entries {
		if entry.Revision <= h.revision {
			continue
		}
		switch h.revision = entry.Revision; e := entry.Event.(type) {
		case domain.RoleGranted:
			h.changes[e.UserID] = append(h.changes[e.UserID], roleChange{entry.Time, e.Role == domain.Admin})
		case domain.RoleWithdrawn:
			h.changes[e.UserID] = append(h.changes[e.UserID], roleChange{entry.Time, false})
		}
	}
	if until.After(h.knownUntil) {
		h.knownUntil = until
	}
}
