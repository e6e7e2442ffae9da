package queries

import (
	"context"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/internal/keys"
	"github.com/grantlog/grantlog/projections"
	"github.com/grantlog/grantlog/projections/core"
)

// Sessions says who is signed in.
type Sessions struct {
	core    *core.Model
	journal *journal.Journal
	ring    *keys.Ring
	tokens  *Tokens
	policy  SessionPolicy
	now     func() time.Time
}

// SessionPolicy is the operator's choices about sessions and login tokens.
type SessionPolicy struct {
	domain.SessionPolicy
	Issuer             string
	LoginTokenLifetime time.Duration
}

// NewSessions returns a Sessions.
func NewSessions(model *core.Model, j *journal.Journal, tokens *Tokens, policy SessionPolicy, now func() time.Time) *Sessions {
	return &Sessions{core: model, journal: j, ring: j.Ring(), tokens: tokens, policy: policy, now: now}
}

// Check accepts a session that may be used.
func (s *Sessions) Check(ctx context.Context, session uuid.UUID) (domain.Login, error) {
	if session == uuid.Nil {
		return domain.Login{}, domain.ErrSignedOut
	}
	standing, role, err := s.core.Session(ctx, session)
	if err != nil {
		return domain.Login{}, err
	}
	return s.policy.Login(standing, role, s.now())
}

// ListedSession is a live session and where it began.
type ListedSession struct {
	domain.Session
	IP, UserAgent string
	Current       bool
}

// List returns a page of the user's live sessions, newest first, each standing for those that it
// replaced. Addresses are read from the log, so that no table holds them.
func (s *Sessions) List(ctx context.Context, login domain.Login, after uuid.UUID) (page projections.Page[ListedSession], err error) {
	for session, err := range s.core.SessionsAfter(ctx, login.User.ID, after, s.now()) {
		if err != nil {
			return page, err
		}
		standing := login.Standing
		if standing.Session = session; !standing.SessionHoldsGrants(s.now()) || session.SuccessorID != uuid.Nil {
			continue
		}
		if len(page.Items) == projections.DefaultPageSize {
			page.Next = page.Items[len(page.Items)-1].SessionID
			break
		}
		entries, err := s.journal.Read(ctx, domain.SessionStream(session.SessionID), eventlog.NoStream)
		if err != nil || len(entries) == 0 {
			return page, err
		}
		for _, entry := range entries {
			if carried, ok := entry.Event.(domain.SessionCarriedForward); ok {
				entries[0].Caller = carried.Caller
			}
		}
		origin, err := s.journal.OriginOfEntry(ctx, entries[0])
		if err != nil {
			return page, err
		}
		page.Items = append(page.Items, ListedSession{Session: session, IP: origin.IP, UserAgent: origin.UserAgent, Current: session.SessionID == login.Session.SessionID})
	}
	return page, nil
}
