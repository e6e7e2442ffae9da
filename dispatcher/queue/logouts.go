package queue

import (
	"context"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/journal"
)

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
		p.signIns.Want(user)
	} else if code, ok := entry.Event.(domain.CodeIssued); ok {
		p.endpoints.Want(domain.LogoutEndpointID(code.AppID))
	} else if entry.Stream.Kind() == domain.AppKind {
		p.endpoints.Want(domain.LogoutEndpointID(entry.Stream.ID()))
	}
}

// wantMoreForLogouts names the rows that depend on those of wantForLogouts.
func (p *projector) wantMoreForLogouts(entry journal.Entry, changing map[uuid.UUID]bool) {
	if user, ok := userWhoseSessionsEnd(entry); ok {
		for _, signIn := range p.signIns.Get(user) {
			p.endpoints.Want(domain.LogoutEndpointID(signIn.AppID))
		}
	} else if code, ok := entry.Event.(domain.CodeIssued); ok && (changing[code.AppID] || p.wantsLogouts(code.AppID)) {
		p.signIns.Want(code.UserID)
		p.counters.wantToQueue(domain.Delivery{Topic: domain.Topic{UserID: code.UserID, AppID: code.AppID}}, code)
	}
}

func (p *projector) wantsLogouts(app uuid.UUID) bool {
	return p.endpoint(domain.LogoutEndpointID(app)).URLHash != ""
}

func (p *projector) foldLogouts(ctx context.Context, entry journal.Entry) error {
	if user, ok := userWhoseSessionsEnd(entry); ok && len(p.signIns.Get(user)) > 0 {
		ended, rest := p.signIns.Get(user).EndedBy(CauseOf(entry))
		p.signIns.Put(user, rest)
		for _, signIn := range ended {
			p.enqueue(CauseOf(entry).LogoutNotice(user, signIn), entry)
		}
	}
	if code, ok := entry.Event.(domain.CodeIssued); ok && p.wantsLogouts(code.AppID) && !p.counters.revokedAtIssue(code, p.endpoint(code.AppID), entry) {
		signIn := domain.AppSignIn{SessionID: code.SessionID, AppID: code.AppID, ExpiresAt: p.counters.sessionOf(code, entry).ExpiresAt}
		p.signIns.Put(code.UserID, p.signIns.Get(code.UserID).With(signIn, entry.Time))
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
	return p.changeBacklog(ctx, entry, before, after)
}
