package domain

import (
	"slices"
	"time"

	"github.com/google/uuid"
)

// LogoutNotice is the kind of a back-channel logout's delivery.
const LogoutNotice DeliveryKind = "oidc.logout"

// maxVisits bounds what is remembered of one user. The oldest give way.
const maxVisits = 200

// Visit is a session's sign-in to an app that wants to hear of its end.
type Visit struct {
	SessionID uuid.UUID `json:"session_id"`
	AppID     uuid.UUID `json:"app_id"`
	ExpiresAt time.Time `json:"expires_at"`
}

// Visits is one user's.
type Visits []Visit

// With adds a visit, and forgets those whose sessions have expired.
func (v Visits) With(visit Visit, now time.Time) Visits {
	kept := slices.DeleteFunc(slices.Clone(v), func(old Visit) bool {
		return !now.Before(old.ExpiresAt) || old.SessionID == visit.SessionID && old.AppID == visit.AppID
	})
	return append(kept[max(0, len(kept)+1-maxVisits):], visit)
}

// EndedBy splits off the visits that an event of a session's or the user's stream ends.
func (v Visits) EndedBy(c Cause) (ended, rest Visits) {
	_, signedOut := c.Event.(SignedOut)
	user := User{}.Evolve(c.Event, c.At)
	for _, visit := range v {
		switch {
		case !c.At.Before(visit.ExpiresAt):
		case signedOut && visit.SessionID == c.Stream.ID(), user.SessionCounter > 0 && visit.SessionID != user.KeptSessionID:
			ended = append(ended, visit)
		default:
			rest = append(rest, visit)
		}
	}
	return ended, rest
}

// Notice is the delivery that tells a visit's app that the event has ended it.
func (c Cause) Notice(user uuid.UUID, ended Visit) Delivery {
	c.ID = uuid.NewSHA1(c.ID, ended.SessionID[:])
	return c.begin(Topic{LogoutNotice, ended.AppID, user}, Content{SessionID: ended.SessionID})
}

// LogoutEndpointID names an app's back-channel logout URI, whose health is not its webhook's.
func LogoutEndpointID(app uuid.UUID) uuid.UUID { return uuid.NewSHA1(app, []byte(LogoutNotice)) }

// EvolveLogout folds in an event of the app's stream, for the endpoint of its logout URI.
func (e Endpoint) EvolveLogout(event Event) Endpoint {
	switch event := event.(type) {
	case AppRegistered:
		return e.movedTo(event.Settings.BackChannelLogoutURI)
	case AppChanged:
		return e.movedTo(event.Settings.BackChannelLogoutURI)
	case AppDeleted:
		return e.movedTo("")
	}
	return e
}
