package ui

import (
	"errors"
	"slices"
	"strings"

	"github.com/grantlog/grantlog/commands"
	"github.com/grantlog/grantlog/domain"
)

const revisionField = "revision"

// Fact is one thing that a page shows.
type Fact struct {
	// Name is also that of the form's field, if one holds the fact.
	Name   string
	Values []string `json:",omitempty"`
	Label  string   `json:"-"`
	Shape  Shape    `json:"-"`
}

// Shape is how a field sends a fact's values.
type Shape int

// A field has one value, an item on each line, or a checkbox for each item.
const (
	Single Shape = iota
	Lines
	Ticks
)

// SingleFact is a fact of one value, which may be empty.
func SingleFact(name, label, value string) Fact {
	return Fact{Name: name, Label: label, Values: nonEmpty(value)}
}

// SwitchFact is the fact of a checkbox whose value is "on".
func SwitchFact(name, label string, on bool) Fact {
	if on {
		return SingleFact(name, label, "on")
	}
	return SingleFact(name, label, "")
}

// Change is a fact that is no longer as the page showed it.
type Change struct {
	Label    string
	From, To []string
}

// Shown is the part of a stream's state that a form overwrites or approves. The page puts its
// Revision into the template "revision", and the handler passes the form's action through Guard.
type Shown[S domain.State[S]] struct {
	Stream domain.Stream
	// Facts must list the same names in the same order for every state.
	Facts func(S) []Fact
}

// Revision names what the page shows of a state.
func (s Shown[S]) Revision(state S) string { return commands.RevisionOf(s.Facts(state)) }

var errChanged = domain.Refuse(domain.Conflict, "nothing was done, because this has changed since you opened the page. What you typed is kept: check the page, and send it again")

// Guard lets an action write only if the log still has what the page showed. Otherwise the page is
// to be shown again: with the changes listed and merged into what was typed, at the new revision.
func (s Shown[S]) Guard(v *Visit, action func() error) error {
	if revision := v.Params.Peek(revisionField); revision != "" { // A page of the previous release has none.
		v.Ctx = commands.WithPrecondition(v.Ctx, commands.Precondition[S]{Stream: s.Stream, Revision: revision, View: func(state S) any { return s.Facts(state) }})
	}
	err := action()
	changed, stale := errors.AsType[*commands.Changed[S]](err)
	if !stale {
		return err
	}
	v.Params.Set(revisionField, s.Revision(changed.Now))
	if changed.Shown != nil {
		now := s.Facts(changed.Now)
		for i, then := range s.Facts(*changed.Shown) {
			if !slices.Equal(then.Values, now[i].Values) {
				v.Changes = append(v.Changes, Change{Label: then.Label, From: then.Values, To: now[i].Values})
				v.merge(then, now[i].Values)
			}
		}
	}
	return errChanged
}

// merge brings someone else's change into a field, so that sending the form again does not undo
// it. Where both have changed a single value, the typed one stays.
func (v *Visit) merge(then Fact, now []string) {
	typed := v.Params.List(then.Name)
	mergeItems := func(items domain.Scopes) []string {
		return items.Without(domain.Scopes(then.Values).Without(now...)...).With(domain.Scopes(now).Without(then.Values...)...)
	}
	switch {
	case then.Shape == Ticks:
		v.Params.Set(then.Name, mergeItems(typed)...)
	case then.Shape == Lines:
		v.Params.Set(then.Name, strings.Join(mergeItems(nonEmpty(strings.Split(strings.Join(typed, ""), "\n")...)), "\n"))
	case slices.Equal(nonEmpty(typed...), nonEmpty(then.Values...)):
		v.Params.Set(then.Name, now...)
	}
}

func nonEmpty(texts ...string) (trimmed []string) {
	for _, text := range texts {
		if text = strings.TrimSpace(text); text != "" {
			trimmed = append(trimmed, text)
		}
	}
	return trimmed
}
