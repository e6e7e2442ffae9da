package queue

import (
	"context"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/journal"
)

// visitorRow is the apps that are to be told when a user's sessions end. Only
// an app with a back-channel logout URI is ever in it.
type visitorRow struct {
	ID     uuid.UUID     `json:"id"`
	Visits domain.Visits `json:"visits"`
}

func userWhoseSessionsEnd(entry journal.Entry) (uuid.UUID, bool) {
	if signedOut, ok := entry.Event.(domain.SignedOut); ok {
		return signedOut.UserID, true
	}
	if entry.Stream.Kind() != domain.UserKind {
		return uuid.Nil, false
	}
	return entry.Stream.ID(), domain.User{}.Evolve(entry.Event, entry.Time).SessionCounter > 0
}

func (p *projector) wantForLogouts(entry journal.Entry) {
	if user, ok := userWhoseSessionsEnd(entry); ok {
		p.visitors.want(user)
	} else if code, ok := entry.Event.(domain.CodeIssued); ok {
		p.endpoints.want(domain.LogoutEndpointID(code.AppID))
	} else if entry.Stream.Kind() == domain.AppKind {
		p.endpoints.want(domain.LogoutEndpointID(entry.Stream.ID()))
	}
}

// wantMoreForLogouts names the rows that depend on those of wantForLogouts.
func (p *projector) wantMoreForLogouts(entry journal.Entry, changing map[uuid.UUID]bool) {
	if user, ok := userWhoseSessionsEnd(entry); ok {
		for _, visit := range p.visitors.get(user).Visits {
			p.endpoints.want(domain.LogoutEndpointID(visit.AppID))
		}
	} else if code, ok := entry.Event.(domain.CodeIssued); ok && (changing[code.AppID] || p.wantsLogouts(code.AppID)) {
		p.visitors.want(code.UserID)
		p.standings.wantToQueue(domain.Delivery{Topic: domain.Topic{UserID: code.UserID, AppID: code.AppID}}, code)
	}
}

func (p *projector) wantsLogouts(app uuid.UUID) bool {
	return p.endpoint(domain.LogoutEndpointID(app)).URLHash != ""
}

func (p *projector) foldLogouts(ctx context.Context, entry journal.Entry) error {
	if user, ok := userWhoseSessionsEnd(entry); ok && len(p.visitors.get(user).Visits) > 0 {
		ended, rest := p.visitors.get(user).Visits.EndedBy(CauseOf(entry))
		p.visitors.put(user, visitorRow{user, append(domain.Visits{}, rest...)})
		for _, visit := range ended {
			p.enqueue(CauseOf(entry).Notice(user, visit), entry)
		}
	}
	if code, ok := entry.Event.(domain.CodeIssued); ok && p.wantsLogouts(code.AppID) && !p.standings.bornDead(code, p.endpoint(code.AppID), entry.Time) {
		visit := domain.Visit{SessionID: code.SessionID, AppID: code.AppID, ExpiresAt: p.standings.sessions.get(code.SessionID).ExpiresAt}
		p.visitors.put(code.UserID, visitorRow{code.UserID, p.visitors.get(code.UserID).Visits.With(visit, entry.Time)})
	}
	if entry.Stream.Kind() != domain.AppKind {
		return nil
	}
	id := domain.LogoutEndpointID(entry.Stream.ID())
	before := p.endpoint(id)
	after := before.EvolveLogout(entry.Event)
	if after.ID = id; after.URLHash == before.URLHash {
		return nil
	}
	p.putEndpoint(after)
	if change, ok := backlogChangeFor(entry, before, after); ok {
		return p.changeBacklog(ctx, change)
	}
	return nil
}
