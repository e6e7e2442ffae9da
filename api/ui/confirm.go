package ui

import (
	"net/http"
	"strings"

	"github.com/grantlog/grantlog/internal/journal"
)

// Question is a page that asks before an action is taken.
type Question struct {
	Title, Consequence, Button string
	// Harmless keeps the button from looking like a warning.
	Harmless bool
	// NoteHint, if set, asks for a note and says who will read it.
	NoteHint string
	// Facts are listed on the page, and Revision, if set, is that of a Shown.
	Facts    []Fact
	Revision string
	// Back is the route of Cancel. Then is where Notice is shown afterwards.
	Back, Then, Notice string
}

// Confirm asks on a GET and acts on a POST. The note goes into the action's events.
func (v *Visit) Confirm(q Question, action func(note string) error) error {
	ask := func(v *Visit) error { return v.Render("confirm", q) }
	if v.R.Method != http.MethodPost {
		return ask(v)
	}
	note := strings.TrimSpace(v.Params.Get("reason"))
	return v.Save(ask, q.Then, q.Notice, func() (err error) {
		if v.Ctx, err = journal.WithReason(v.Ctx, note); err != nil {
			return err
		}
		return action(note)
	})
}
