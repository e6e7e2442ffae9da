package domain

import (
	"errors"
	"maps"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/google/uuid"
)

const (
	callback = "https://shop.example/callback"
	// The example of RFC 7636 appendix B.
	verifier  = "dBjftJeZ4CVP-mB92K27uhbUJU1p1r_wW1gFWFOEjXk"
	challenge = "E9Melhoa2OwvFrEMTJguCHaoeK1t8URWbuGJSstw-cM"
)

var (
	noon = time.Date(2030, time.March, 1, 12, 0, 0, 0, time.UTC)

	adaID, bobID, shopID, sessionID = uuid.UUID{1}, uuid.UUID{2}, uuid.UUID{3}, uuid.UUID{4}

	ada  = given[User](UserRegistered{UserID: adaID, Email: "ada@example.com", Name: "Ada", EmailVerified: true})
	shop = shopWith(func(*AppSettings) {})
	// visit is Ada, signed in at noon, at the shop.
	visit = Standing{User: ada, App: shop, Session: given[Session](SignedIn{UserID: adaID, SessionID: sessionID, ExpiresAt: noon.Add(24 * time.Hour)})}
)

func shopWith(edit func(*AppSettings)) App {
	settings := AppSettings{Name: "Shop", RedirectURIs: []string{callback}}.Normal()
	edit(&settings)
	return given[App](AppRegistered{AppID: shopID, ClientID: "shop", OwnerID: adaID, Status: Approved, Settings: settings, Secret: "first"})
}

// given folds events that all happened at noon.
func given[S State[S]](events ...Event) S { return after(*new(S), events...) }

func after[S State[S]](state S, events ...Event) S {
	for _, event := range events {
		state = state.Evolve(event, noon)
	}
	return state
}

func edited[T any](value T, edit func(*T)) T {
	edit(&value)
	return value
}

// outcome is what a decision gave, or should give.
type outcome struct {
	events []Event
	err    error
}

// rules maps the wording of each rule to a decision and its right outcome.
type rules map[string]struct{ when, then outcome }

func when(events []Event, err error) outcome    { return outcome{events, err} }
func whenChecked[T any](_ T, err error) outcome { return outcome{err: err} }
func then(events ...Event) outcome              { return outcome{events: events} }

// thenRefused wants a refusal like err, and the events that record it.
func thenRefused(err error, events ...Event) outcome { return outcome{events, err} }

// anyWording matches every refusal that has the code.
func anyWording(code Code) error { return &Refusal{Code: code} }

// badField matches field errors that name just this field.
func badField(name string) error { return FieldErrors{name: ""} }

func (r rules) check(t *testing.T) {
	for name, rule := range r {
		t.Run(name, func(t *testing.T) {
			wantSame(t, "the events", rule.when.events, rule.then.events)
			if !refusedAs(rule.when.err, rule.then.err) {
				t.Errorf("the refusal is %#v, want %#v", rule.when.err, rule.then.err)
			}
		})
	}
}

func refusedAs(got, want error) bool {
	if fields, ok := errors.AsType[FieldErrors](want); ok {
		gotFields, _ := errors.AsType[FieldErrors](got)
		return slices.Equal(slices.Collect(maps.Keys(gotFields)), slices.Collect(maps.Keys(fields)))
	}
	if wanted, ok := errors.AsType[*Refusal](want); ok {
		refusal, ok := errors.AsType[*Refusal](got)
		return ok && refusal.Code == wanted.Code && (wanted.Description == "" || refusal.Description == wanted.Description)
	}
	return got == nil
}

func wantSame[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s: got %+v, want %+v", what, got, want)
	}
}
