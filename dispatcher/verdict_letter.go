package dispatcher

import (
	"context"
	"fmt"
	"strings"

	"github.com/grantlog/grantlog/dispatcher/mail"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/projections/core"
)

var verdictConsequences = map[domain.AppStatus]string{
	domain.Approved:  "It can now sign users in and get tokens.",
	domain.Rejected:  "It cannot be used. If you change its settings, it is reviewed again.",
	domain.Suspended: "Its tokens have ended, and it gets no more until an admin approves it again.",
}

// verdictLetter describes the app as it was just after the verdict, which a later one may have replaced.
func (d *Dispatcher) verdictLetter(ctx context.Context, delivery domain.Delivery, when, issuer string) (mail.Letter, error) {
	app, err := d.appAtVerdict(ctx, delivery)
	status := app.Verdict.Status
	subject, object, consequence, note := "Your app", "your app", verdictConsequences[status], app.StatusNote
	if request := app.ScopeRequest; app.Verdict.OnRequest {
		subject, object, note = "Your app's request", "the request of your app", request.Note
		consequence = "It asked for " + strings.Join(request.Scopes.With(request.WaiverNames()...), ", ") + "."
	}
	letter := mail.Letter{
		Subject:    fmt.Sprintf("%s was %s", subject, status),
		Paragraphs: []string{fmt.Sprintf("An admin of %s %s %s “%s” on %s. %s", d.config.SiteName, status, object, app.Name, when, consequence)},
		Action:     "See your app", URL: issuer + "/developer/apps/" + delivery.AppID.String(),
	}
	if note != "" {
		letter.Paragraphs = append(letter.Paragraphs, "The admin's note: "+note)
	}
	return letter, err
}

func (d *Dispatcher) appAtVerdict(ctx context.Context, delivery domain.Delivery) (domain.App, error) {
	stream := domain.AppStream(delivery.AppID)
	current, err := core.Load[domain.App](ctx, d.config.Core, stream)
	if err != nil {
		return domain.App{}, err
	}
	altersLetter := func(event domain.Event) bool {
		_, rotation := event.(domain.SecretRotated)
		_, edit := event.(domain.AppChanged) // The letter may use a newer name.
		return !rotation && !edit
	}
	return earlierState(ctx, d.config.Journal, stream, current, delivery.Content.Revision+1, altersLetter)
}
