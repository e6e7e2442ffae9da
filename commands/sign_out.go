package commands

import (
	"context"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
)

// SignOut ends the session that a cookie or a login token proves. It may be repeated.
func (s *Service) SignOut(ctx context.Context, session uuid.UUID) error {
	standing, _, err := s.core.Session(ctx, session)
	if err != nil || standing.User.Status == "" {
		return err
	}
	return s.EndSession(ctx, Login{Standing: standing}, session)
}

// EndSession ends one of the user's own sessions.
func (s *Service) EndSession(ctx context.Context, login Login, session uuid.UUID) error {
	_, err := execute(ctx, s, change[domain.Session]{stream: domain.SessionStream(session), actor: login.Actor(), person: login.User.ID,
		decide: timeless(func(target domain.Session) ([]domain.Event, error) { return target.SignOut(login.User.ID) })})
	return err
}

// EndOtherSessions ends all of the user's sessions but this one.
func (s *Service) EndOtherSessions(ctx context.Context, login Login) error {
	_, err := s.changeOwnAccount(ctx, login, func(domain.User, time.Time) ([]domain.Event, error) {
		return []domain.Event{domain.OtherSessionsEnded{KeptSessionID: login.Session.SessionID}}, nil
	})
	return err
}

// maxListedSessions bounds the reads of the log that one list costs.
const maxListedSessions = 50

// ListedSession is a live session and where it began.
type ListedSession struct {
	domain.Session
	IP, UserAgent string
	Current       bool
}

// Sessions lists the user's newest live sessions. Addresses are read from the
// log, so that no table holds them.
func (s *Service) Sessions(ctx context.Context, login Login) ([]ListedSession, error) {
	sessions, err := s.core.Sessions(ctx, login.User.ID, s.now())
	if err != nil {
		return nil, err
	}
	var listed []ListedSession
	for _, session := range sessions {
		standing := login.Standing
		if standing.Session = session; !standing.SessionLive(s.now()) || len(listed) == maxListedSessions {
			continue
		}
		entries, err := s.journal.Read(ctx, domain.SessionStream(session.SessionID), eventlog.NoStream)
		if err != nil || len(entries) == 0 {
			return nil, err
		}
		origin, err := s.journal.OriginOfEntry(ctx, entries[0])
		if err != nil {
			return nil, err
		}
		listed = append(listed, ListedSession{Session: session, IP: origin.IP, UserAgent: origin.UserAgent, Current: session.SessionID == login.Session.SessionID})
	}
	return listed, nil
}
