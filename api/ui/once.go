package ui

import (
	"context"
	"crypto/rand"
	"errors"
	"net/http"
	"strings"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/api/idempotency"
	"github.com/grantlog/grantlog/api/wire"
	"github.com/grantlog/grantlog/commands"
	"github.com/grantlog/grantlog/domain"
)

const (
	// formKeyField tells a form that is sent again from the same form on a newer page.
	formKeyField = "form_key"
	// sentField is the digest of a form that was sent, in place of its fields. It asks for that form's outcome.
	sentField = "form_sent"

	// outcomeLifetime is how long a form that is sent again shows its first outcome.
	outcomeLifetime = 10 * time.Minute
)

var errSentInAnotherSession = domain.Refuse(domain.Conflict, "this form was already sent in another session: go back and reload the page")

// FormKey is the value of the hidden field by which a form acts only once. After an
// outage the form keeps its key, since it may have acted all the same.
func (v *view) FormKey() string {
	if v.Status == http.StatusServiceUnavailable && v.formKey != "" {
		return v.formKey
	}
	return rand.Text()
}

// once has a form that is sent again, with the same key and input, show its first outcome
// and do nothing more. With other input it is a new request, as after a refusal or the Back button.
// A form without a key, which an earlier release showed, acts each time.
func (u *UI) once(serve Handler) Handler {
	return func(v *Visit) (err error) {
		if v.formKey = v.Params.Peek(formKeyField); v.formKey == "" || v.R.Method != http.MethodPost {
			return serve(v)
		}
		sent := v.Params.Peek(sentField)
		checking := sent != ""
		if !checking {
			sent = v.Params.Digest()
		}
		request := idempotency.Request{Key: "form " + v.R.URL.EscapedPath() + " " + v.formKey, Input: sent,
			Lifetime: outcomeLifetime, Anonymous: v.Session == uuid.Nil, Editable: true}
		var answer *idempotency.Answer
		if checking {
			answer, err = u.Answers.Await(v.Ctx, request)
		} else {
			first := *v
			answer, err = u.Answers.Do(v.Ctx, request, func(ctx context.Context, answer *idempotency.Answer) { first.answerInto(ctx, answer, serve) })
		}
		switch {
		case err != nil:
			return v.showNoOutcome(sent, err)
		case answer.Replayed:
			return v.replay(answer)
		}
		answer.Send(v.W)
		return nil
	}
}

// answerInto serves the form, and notes which sessions its answer belongs to.
func (v *Visit) answerInto(ctx context.Context, answer *idempotency.Answer, serve Handler) {
	v.W, v.R, v.Ctx = answer, v.R.WithContext(ctx), ctx
	answer.SentIn = v.Session
	if err := serve(v); err != nil {
		v.ShowError(err, nil)
	}
	answer.Session, answer.NewCodeAt = v.Login.Session.SessionID, v.NewCodeAt
	if cookie, set := v.ui.Site.CookieSet(answer.Headers, wire.SessionCookie); set {
		answer.Session = v.ui.Cookies.SessionOf(cookie)
	}
	answer.Declined = strings.HasPrefix(answer.Headers.Get("Location"), v.ui.Site.Base+"/signin")
}

// replay shows a first outcome to the browser that sent the form, which has its old session's
// cookie or, if the first answer arrived, the new one. Once that session has ended, it shows nothing.
func (v *Visit) replay(answer *idempotency.Answer) error {
	signIn := wire.WithQuery("/signin", "flow", v.Params.Peek("flow"), "next", v.Params.Peek("next"))
	if v.Session != answer.SentIn && v.Session != answer.Session {
		if v.Session == uuid.Nil {
			return v.Redirect(signIn)
		}
		return errSentInAnotherSession
	}
	if answer.Session != uuid.Nil {
		_, err := v.ui.Sessions.Check(v.Ctx, answer.Session)
		if errors.Is(err, domain.ErrSignedOut) {
			return v.Redirect(signIn)
		}
		if err != nil {
			return err
		}
	}
	if answer.NewCodeAt != "" { // No code is sent twice.
		return v.Redirect(answer.NewCodeAt)
	}
	answer.Send(v.W)
	return nil
}

// showNoOutcome says why a form has no outcome to show. While it may still get one, the page can ask again.
func (v *Visit) showNoOutcome(sent string, cause error) error {
	switch {
	case errors.Is(cause, idempotency.ErrInterrupted), errors.Is(cause, idempotency.ErrUnknown), errors.Is(cause, idempotency.ErrOtherInput):
		v.Status = http.StatusGone
		return v.Render("form_interrupted", nil)
	case errors.Is(cause, idempotency.ErrRunning), errors.Is(cause, commands.ErrNotVisible):
		v.Status, v.LeavesSite = http.StatusServiceUnavailable, true // The outcome may lead back to an app.
		v.W.Header().Set("Retry-After", "1")
		return v.Render("form_running", sent)
	}
	return cause
}
