package core

import (
	"cmp"
	"context"
	"iter"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/projections"
)

var sessionPageSQL = pageByColumnSQL("state", "sessions", "user_id = $3 AND expires_at > $4", "expires_at")

// SessionsAfter yields a user's unexpired sessions, live or not, newest first. after may be uuid.Nil.
func (c *Model) SessionsAfter(ctx context.Context, user, after uuid.UUID, now time.Time) iter.Seq2[domain.Session, error] {
	return projections.All(func(paging projections.Paging) (projections.Page[domain.Session], error) {
		paging.After = cmp.Or(paging.After, after)
		sessions, err := readStates[domain.Session](ctx, c, sessionPageSQL, pageArgs(paging, user, now)...)
		return pageOf(sessions, paging, func(s domain.Session) uuid.UUID { return s.SessionID }), err
	})
}
