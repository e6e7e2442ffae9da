package forms_test

import (
	"context"
	"fmt"
	"net/http"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/grantlog/grantlog/e2e/rig"
)

var shop = []string{"client_name", "Shop", "redirect_uris", rig.Callback}

func keptAnswers(s *rig.Site) []string {
	rows, _ := s.DB.Query(s.T.Context(), `SELECT convert_from(value, 'UTF8') FROM grantlog_scratch.notes WHERE key LIKE 'answer:%'`)
	return rig.Must(pgx.CollectRows(rows, pgx.RowTo[string]))(s.T)
}

func TestAFormWithOtherInputOrNoKeyIsANewRequest(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	a := s.SignedIn(s.User("ada"))
	account := a.Visit("/account")
	for _, name := range []string{"First", "Second", "First"} {
		rig.Equal(t, "the name", a.Press(account, "Save profile", "name", name, "revision", "").Want(200).Find("[name=name]").AttrOr("value", ""), name)
	}

	form := a.Visit("/developer/new")
	a.Press(form, "Register app", "client_name", "Shop", "redirect_uris", "nowhere").Want(422)
	for range 2 {
		a.Press(form, "Register app", append(shop, "form_key", "")...).Want(200, "Copy the client secret")
	}
	rig.Equal(t, "the number of apps", s.Count("AppRegistered"), 2)
}

func TestAnOutcomeIsShownOnlyInItsOwnLiveSession(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	ada, a := s.User("ada"), s.Agent()
	signInPage := a.Visit("/signin")
	a.SignIn(signInPage, ada).Want(200, ada.Email)
	form := a.Visit("/developer/new")
	secret := a.Press(form, "Register app", shop...).Find("#secret").Text()
	s.Secret(secret)
	rig.Equal(t, "the secret that a repeat shows", a.Press(form, "Register app", shop...).Find("#secret").Text(), secret)
	rig.Equal(t, "what Postgres holds in the clear", fmt.Sprint(s.Leaks(strings.Join(keptAnswers(s), " "))), "[]")

	s.SignedIn(s.User("bob")).Press(form, "Register app", shop...).Want(409, "another session")
	rig.Equal(t, "where a stranger's repeat leads", s.Agent().Press(form, "Register app", shop...).URL.Path, "/signin")

	s.SignedIn(ada).Press(s.SignedIn(ada).Visit("/account"), "End all others").Want(200)
	for _, reply := range []rig.Reply{unheard(a, form, "Register app", shop...), unheard(a, signInPage, "Sign in", "email", ada.Email, "password", ada.Password)} {
		rig.Equal(t, "where a repeat leads once the session has ended", reply.Location().Path, "/signin")
		rig.Equal(t, "the cookies that it sets", len(reply.Header["Set-Cookie"]), 0)
	}
	rig.Equal(t, "the number of apps", s.Count("AppRegistered"), 1)
}

func TestNoCodeIsSentTwice(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	app, a := s.App(nil), s.SignedIn(s.User("ada"))
	consent := a.Authorize(app)
	slow := impatient(s)
	release := s.HoldProjector()
	waiting := a.Press(servedBy(slow, consent), "Allow").Want(503, "still being carried out")
	release()

	var tokens []rig.Tokens
	for _, reply := range []rig.Reply{a.Press(waiting, "Check again"), a.Press(waiting, "Check again"), a.Press(consent, "Allow"), a.Press(consent, "Allow")} {
		tokens = append(tokens, s.Exchange(app, reply.Location().Query().Get("code")).Tokens())
	}
	for _, each := range tokens {
		s.WantLive(app, each)
	}
	rig.Equal(t, "the number of consents", s.Count("ConsentGranted"), 1)
}

func TestASlowFormKeepsItsOutcomeForWhoeverAsksAgain(t *testing.T) {
	rig.OnBothLogs(t, func(t *testing.T, s *rig.Site) {
		a := s.SignedIn(s.User("ada"))
		slow := impatient(s)
		offer := servedBy(slow, a.Visit("/second-factor/new?kind=totp"))
		code := codeFor(s, offer.Find("#totp-secret").Text())

		release := s.HoldProjector()
		waiting := a.Press(offer, "Turn on", "code", code).Want(503, "still being carried out")
		release()
		a.Press(waiting, "Check again", "form_key", "", "form_sent", "").Want(403) // As a node of the first release reads it.
		codes := a.Press(servedBy(s, waiting), "Check again").Want(200, "Your recovery codes").Find("#recovery-codes").Text()
		rig.Equal(t, "the number of codes", len(strings.Fields(codes)), 10)
		rig.Equal(t, "the codes after a reload", a.Press(offer, "Turn on", "code", code).Find("#recovery-codes").Text(), codes)

		s.Clock.Advance(10 * time.Minute)
		a.Press(waiting, "Check again").Want(410, "may or may not have taken effect")
	})
}

func TestAFormWhoseNodeDiedIsNotCarriedOutAgain(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	a := s.SignedIn(s.User("ada"))
	doomed, process := s.Serve()
	form := a.Visit("/developer/new")

	release := s.HoldProjector()
	go unheard(a, servedBy(doomed, form), "Register app", shop...)
	rig.Eventually(t, "the app is stored", func() bool { return s.Count("AppRegistered") == 1 })
	process.Signal(syscall.SIGKILL).Wait()
	release()

	s.Clock.Advance(3 * time.Minute)
	a.Press(form, "Register app", shop...).Want(410, "may or may not have taken effect")
	rig.Equal(t, "the number of apps", s.Count("AppRegistered"), 1)
}

func TestAFormThatStoredNothingCanBeSentAgain(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	a := s.SignedIn(s.User("ada"))
	rig.Check(t, s.Node.Writes.Stop(t.Context()))
	refused := a.Press(a.Visit("/developer/new"), "Register app", shop...).Want(503, "read-only")
	rig.Check(t, s.Node.Writes.Resume(t.Context()))
	a.Press(refused, "Register app").Want(200, "Copy the client secret")
}

func TestAFormFinishesAfterItsSenderHangsUp(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	ada, a := s.User("ada"), s.Agent()
	page := a.Visit("/signin")

	release := s.HoldProjector()
	ctx, hangUp := context.WithCancel(t.Context())
	dropped := make(chan rig.Reply)
	go func() {
		dropped <- a.Do(a.Submission(page, "Sign in", "email", ada.Email, "password", ada.Password).WithContext(ctx))
	}()
	rig.Eventually(t, "the session is stored", func() bool { return s.Count("SignedIn") == 1 })
	hangUp()
	rig.Equal(t, "the first status", (<-dropped).Status, 0)
	release()

	a.SignIn(page, ada).Want(200, ada.Email)
	rig.Equal(t, "the number of sessions", s.Count("SignedIn"), 1)
}

func TestAStrangerCanHaveOnlyAFewSmallAnswersKept(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	send := func(key int, next string) {
		s.PostForm("/signin", rig.Form("form_key", fmt.Sprint(key), "email", "nobody@people.example", "password", "a guess", "next", next)).Want(http.StatusUnauthorized)
	}
	send(0, "/"+strings.Repeat("x", 16<<10))
	rig.Equal(t, "the large answers kept", len(keptAnswers(s)), 0)
	send(1, "")
	rig.Equal(t, "the small answers kept", len(keptAnswers(s)), 1)
	rig.Must(s.DB.Exec(t.Context(), `UPDATE grantlog_scratch.counters SET count = 200 WHERE key LIKE 'answers:%'`))(t)
	send(2, "")
	rig.Equal(t, "the answers kept past the limit", len(keptAnswers(s)), 1)
	s.SignedIn(s.User("ada"))
	rig.Equal(t, "the answers kept with a sign-in's", len(keptAnswers(s)), 2)
}
