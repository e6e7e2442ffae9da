package grants

import (
	"time"

	"github.com/google/uuid"
	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/internal/keys"
)

const (
	recentGrantCount = 2048
	// recentFor covers the time in which a row is likely to be behind, and no restore of the log.
	recentFor = time.Second
)

// recentGrants holds the grants that this node has just written. A code is
// often exchanged before its row exists, and this spares reading its stream.
// Another node may have written since, so a snapshot from here is good only
// for a decision that is appended at its revision.
type recentGrants struct {
	grants *lru.Cache[uuid.UUID, recentGrant]
}

type recentGrant struct {
	snapshot  journal.Snapshot[domain.Grant]
	writtenAt time.Time
}

func newRecentGrants() recentGrants {
	grants, _ := lru.New[uuid.UUID, recentGrant](recentGrantCount) // Fails only on a size below one.
	return recentGrants{grants}
}

func (r recentGrants) remember(id uuid.UUID, snapshot journal.Snapshot[domain.Grant]) {
	snapshot.Current = false
	r.grants.Add(id, recentGrant{snapshot, time.Now()})
}

// issuerOf returns the grant as it was when it issued a code or refresh token.
func (r recentGrants) issuerOf(token keys.Token) (journal.Snapshot[domain.Grant], bool) {
	recent, ok := r.grants.Peek(token.ID)
	return recent.snapshot, ok && recent.snapshot.State.Generation == token.Generation && time.Since(recent.writtenAt) < recentFor
}
