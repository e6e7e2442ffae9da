package queue

import (
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/journal"
)

type (
	serverRow struct {
		ID      uuid.UUID `json:"id"`
		Counter int       `json:"counter"`
	}
	userRow struct {
		ID             uuid.UUID     `json:"id"`
		SessionCounter int           `json:"session_counter"`
		GrantCounter   int           `json:"grant_counter"`
		KeptSessionID  uuid.UUID     `json:"kept_session_id"`
		Groups         domain.Groups `json:"groups"`
	}
	sessionRow struct {
		ID        uuid.UUID      `json:"id"`
		ExpiresAt time.Time      `json:"expires_at"`
		State     domain.Session `json:"state"`
	}
	pairRow struct {
		ID             uuid.UUID `json:"id"`
		ConsentCounter int       `json:"consent_counter"`
		Sequence       int64     `json:"sequence"`
	}
)

func (u userRow) user() domain.User {
	return domain.User{SessionCounter: u.SessionCounter, GrantCounter: u.GrantCounter, KeptSessionID: u.KeptSessionID, Groups: u.Groups}
}

// standings keeps the revocation counters and each pair's sequence, and nothing personal.
type standings struct {
	server   *rows[serverRow]
	users    *rows[userRow]
	sessions *rows[sessionRow]
	pairs    *rows[pairRow]
}

func newStandings() standings {
	return standings{rowsOf[serverRow]("server"), rowsOf[userRow]("users"), rowsOf[sessionRow]("sessions"), rowsOf[pairRow]("pairs")}
}

func (s standings) queueLoad(batch *pgx.Batch) {
	s.server.queueLoad(batch)
	s.users.queueLoad(batch)
	s.sessions.queueLoad(batch)
	s.pairs.queueLoad(batch)
}

func (s standings) queueSave(batch *pgx.Batch) {
	s.server.queueSave(batch)
	s.users.queueSave(batch)
	s.sessions.queueSave(batch)
	s.pairs.queueSave(batch)
}

// wantToFold names the rows that fold needs.
func (s standings) wantToFold(entry journal.Entry) {
	switch entry.Stream.Kind() {
	case domain.ServerStream.Kind():
		s.server.want(uuid.Nil)
	case domain.UserKind:
		s.users.want(entry.Stream.ID())
	case domain.SessionKind:
		s.sessions.want(entry.Stream.ID())
	}
	if revoked, ok := entry.Event.(domain.ConsentRevoked); ok {
		s.pairs.want(domain.PairID(revoked.UserID, revoked.AppID))
	}
}

func (s standings) fold(entry journal.Entry) {
	switch id := entry.Stream.ID(); entry.Stream.Kind() {
	case domain.ServerStream.Kind():
		server := domain.Server{Counter: s.server.get(id).Counter}.Evolve(entry.Event, entry.Time)
		s.server.put(id, serverRow{id, server.Counter})
	case domain.UserKind:
		user := s.users.get(id).user().Evolve(entry.Event, entry.Time)
		s.users.put(id, userRow{id, user.SessionCounter, user.GrantCounter, user.KeptSessionID, user.Groups.Nameless()})
	case domain.SessionKind:
		if session := s.sessions.get(id).State.Evolve(entry.Event, entry.Time); session.SessionID == id { // Else it was pruned.
			s.sessions.put(id, sessionRow{id, session.ExpiresAt, session})
		}
	}
	if revoked, ok := entry.Event.(domain.ConsentRevoked); ok {
		id := domain.PairID(revoked.UserID, revoked.AppID)
		pair := s.pairs.get(id)
		s.pairs.put(id, pairRow{id, domain.Consent{Counter: pair.ConsentCounter}.Evolve(revoked, entry.Time).Counter, pair.Sequence})
	}
}

// wantToQueue names the rows that bornDead and number need for a webhook and its cause.
func (s standings) wantToQueue(webhook domain.Delivery, cause domain.Event) {
	s.pairs.want(domain.PairID(webhook.UserID, webhook.AppID))
	if code, ok := cause.(domain.CodeIssued); ok {
		s.server.want(uuid.Nil)
		s.users.want(code.UserID)
		s.sessions.want(code.SessionID)
	}
}

func (s standings) bornDead(code domain.CodeIssued, endpoint domain.Endpoint, at time.Time) bool {
	return code.BornDead(domain.Standing{
		Server:  domain.Server{Counter: s.server.get(uuid.Nil).Counter},
		User:    s.users.get(code.UserID).user(),
		Session: s.sessions.get(code.SessionID).State,
		App:     domain.App{Counter: endpoint.AppCounter},
		Consent: domain.Consent{Counter: s.pairs.get(domain.PairID(code.UserID, code.AppID)).ConsentCounter},
	}, at)
}

// number takes the next sequence of a webhook's user and app.
func (s standings) number(webhook domain.Delivery) int64 {
	id := domain.PairID(webhook.UserID, webhook.AppID)
	pair := s.pairs.get(id)
	pair.ID, pair.Sequence = id, domain.NextSequence(pair.Sequence, webhook.CreatedAt)
	s.pairs.put(id, pair)
	return pair.Sequence
}
