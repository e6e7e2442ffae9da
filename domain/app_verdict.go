package domain

import (
	"time"

	"github.com/google/uuid"
)

// MailVerdict tells a developer of a Verdict.
const MailVerdict DeliveryKind = "mail.verdict"

// SinceFormat implements Versioned.
func (k DeliveryKind) SinceFormat() int {
	if k == MailVerdict {
		return Format2
	}
	return Format1
}

// Verdict is an admin's answer about an app, or about its request for more scopes.
type Verdict struct {
	Status    AppStatus `json:"status"`
	OnRequest bool      `json:"on_request,omitzero"`
	At        time.Time `json:"at"`
}

// VerdictIn returns the verdict that an event records, if any.
func VerdictIn(event Event, at time.Time) (Verdict, bool) {
	verdict := Verdict{At: at}
	switch event.(type) {
	case AppApproved:
		verdict.Status = Approved
	case AppRejected:
		verdict.Status = Rejected
	case AppSuspended:
		verdict.Status = Suspended
	case ScopeRequestApproved:
		verdict.Status, verdict.OnRequest = Approved, true
	case ScopeRequestRejected:
		verdict.Status, verdict.OnRequest = Rejected, true
	}
	return verdict, verdict.Status != ""
}

// evolve keeps the latest verdict, until the app asks for another.
func (v Verdict) evolve(event Event, at time.Time) Verdict {
	switch event.(type) {
	case AppReviewRequested, ScopesRequested:
		return Verdict{}
	}
	if verdict, given := VerdictIn(event, at); given {
		return verdict
	}
	return v
}

// VerdictNotice is the mail that a verdict by someone else calls for, if the app has an owner.
// server must be the state at the verdict's own place in the log, so that neither raising the
// format nor a rebuild mails the verdicts from before.
func (c Cause) VerdictNotice(app Endpoint, by uuid.UUID, server Server) (Delivery, bool) {
	_, given := VerdictIn(c.Event, c.At)
	if !given || app.OwnerID == uuid.Nil || app.OwnerID == by || !server.Supports(MailVerdict.SinceFormat()) {
		return Delivery{}, false
	}
	return c.begin(Topic{MailVerdict, app.ID, app.OwnerID}, Content{Revision: c.Revision}), true
}
