package investigate

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/audit"
	"github.com/grantlog/grantlog/audit/index"
	"github.com/grantlog/grantlog/audit/vocabulary"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/journal"
)

// OwnEvent is an event as the person whom it is about may see it. It names no
// admin, and gives neither an admin's reason nor anyone else's address.
type OwnEvent struct {
	Time      time.Time    `json:"time"`
	Type      string       `json:"type"`
	Summary   string       `json:"summary"`
	IP        string       `json:"ip,omitzero"`
	UserAgent string       `json:"user_agent,omitzero"`
	Data      domain.Event `json:"data"`
}

// ownTypes leaves out what would warn someone who is being investigated, or names other people's grants.
var ownTypes = typesBut(vocabulary.Types(), domain.ErasureHeld{}, domain.ErasureReleased{},
	domain.RevocationListed{}, domain.RevocationOrdered{}, domain.RevocationFinished{})

func typesBut(types []string, events ...domain.Event) []string {
	return slices.DeleteFunc(slices.Clone(types), func(name string) bool {
		return slices.ContainsFunc(events, func(e domain.Event) bool { return journal.TypeOf(e) == name })
	})
}

// restartsSignUp marks where a user's history begins: anyone can sign up again at an
// unverified address, and what came before may be another person's.
func restartsSignUp(event OwnEvent) bool {
	return event.Type == journal.TypeOf(domain.SignUpRestarted{})
}

// OwnData is all that the server holds on a user.
type OwnData struct {
	ID            uuid.UUID             `json:"id"`
	Email         domain.Personal       `json:"email"`
	EmailVerified bool                  `json:"email_verified"`
	Name          domain.Personal       `json:"name"`
	Picture       domain.Personal       `json:"picture,omitzero"`
	GitHub        domain.GitHubIdentity `json:"github,omitzero"`
	CreatedAt     time.Time             `json:"created_at"`
	// Events holds their sign-ins, consents, grants and apps, oldest first.
	Events []OwnEvent `json:"events"`
}

// OwnData gathers a user's data.
func (s *Service) OwnData(ctx context.Context, u domain.User) (OwnData, error) {
	data := OwnData{ID: u.ID, Email: u.Email, EmailVerified: u.EmailVerified, Name: u.Name, Picture: u.Picture, GitHub: u.GitHub, CreatedAt: u.CreatedAt}
	for paging := (index.Paging{Size: 1000}); ; {
		records, err := s.Index.Search(ctx, audit.Filter{User: u.ID, Types: ownTypes}, paging)
		for _, event := range ownView(u.ID, records, vocabulary.Sentence) {
			if restartsSignUp(event) {
				data.Events = nil
			}
			data.Events = append(data.Events, event)
		}
		if err != nil || len(records) < paging.Size {
			return data, err
		}
		paging.Cursor = records[len(records)-1].Position
	}
}

func ownView(user uuid.UUID, records []audit.Record, tell func(domain.Event, vocabulary.Names) string) (events []OwnEvent) {
	for _, r := range records {
		if r.Data == nil || r.UserID != user && r.UserID != uuid.Nil { // What they did to others is those people's data.
			continue
		}
		event, names := OwnEvent{Time: r.Time, Type: r.Type, Data: r.Data}, vocabulary.Names{Actor: "an admin", User: r.User(), App: r.App()}
		switch {
		case r.ActorID == user || r.Actor == domain.ByAnonymous:
			event.IP, event.UserAgent, names.Actor = r.IP, r.UserAgent, cmp.Or(names.User, "you")
		case r.Actor == domain.BySystem:
			names.Actor = "the server"
		case r.ActorID == r.AppID && r.Actor == domain.ByApp:
			names.Actor = r.App()
		}
		event.Summary = tell(r.Data, names)
		events = append(events, event)
	}
	return events
}
