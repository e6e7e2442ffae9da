package accounts_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/grantlog/grantlog/e2e/rig"
)

const newPassword = "a brand new password"

func TestPasswordsAndAddresses(t *testing.T) {
	onOneSite(t, map[string]func(*rig.Site){
		"a reset ends sessions and grants":            resetPassword,
		"a reset in an authorization goes back to it": resetInFlow,
		"a link used twice at once works once":        raceForLink,
		"a change ends the other sessions":            changePassword,
		"an address changes when its link is used":    changeEmail,
		"another account's address cannot be taken":   takenEmail,
	})
}

func resetPassword(s *rig.Site) {
	app, ada, browser := s.App(nil), s.User("ada"), s.Agent()
	old, bearer := s.SignedIn(ada), s.Login(ada)
	tokens := old.Grant(app)
	askForReset(browser, " ADA@people.example").Want(200, "has an account")
	link := s.Mail(ada.Email, 1).Link
	browser.Visit(link + "x").Want(410)
	page := browser.Visit(link).Want(200, "Choose a new password")
	s.WantLive(app, tokens)

	browser.Press(page, "Save and continue", "password", newPassword).Want(200, "Your password is set")
	wantSignedIn(old, false)
	s.API(bearer, http.MethodGet, "/api/user", nil).Want(401)
	s.WantDead(app, tokens)
	browser.Press(page, "Save and continue", "password", "yet another one").Want(410)
	trySignIn(s, ada).Want(401)
	s.SignedIn(withPassword(ada, newPassword))

	late := s.Agent()
	click(late, late.Visit(link).Want(410), "Get a new link").Want(200, "Reset your password")
}

func resetInFlow(s *rig.Site) {
	bob, browser := s.User("bob"), s.Agent()
	browser.Press(click(browser, browser.Authorize(s.App(nil)), "Forgot your password?"), "Send the link", "email", bob.Email)
	browser.Press(browser.Visit(s.Mail(bob.Email, 1).Link), "Save and continue", "password", newPassword).Want(200, "Shop", "Allow")
}

func raceForLink(s *rig.Site) {
	cy, browser, winners := s.User("cy"), s.Agent(), 0
	askForReset(browser, cy.Email)
	link := s.Mail(cy.Email, 1).Link
	pages := rig.AtOnce(6, func(int) rig.Reply { return s.Get(link) }) // One page sent six times would show its first outcome.
	for _, reply := range rig.AtOnce(len(pages), func(i int) rig.Reply {
		return s.Do(browser.Submission(pages[i], "Save and continue", "password", newPassword))
	}) {
		if reply.Status != http.StatusGone {
			reply.Want(303)
			winners++
		}
	}
	rig.Equal(s.T, "the uses of the link", winners, 1)
}

func changePassword(s *rig.Site) {
	app, dee := s.App(nil), s.User("dee")
	here, there := s.SignedIn(dee), s.SignedIn(dee)
	tokens := there.Grant(app)
	askForReset(there, dee.Email)
	link := s.Mail(dee.Email, 1).Link

	page := onAccount(here, "Change password", "current_password", "not the one", "password", newPassword).Want(422)
	rig.Equal(s.T, "the error in the open form", page.Find("details[open] .field-error").Text(), "Current password is wrong.")
	here.Press(page, "Change password", "current_password", dee.Password, "password", newPassword).Want(200, "Your password is changed")
	wantSignedIn(there, false)
	there.Visit(link).Want(410)
	s.WantLive(app, tokens)
	trySignIn(s, dee).Want(401)
	s.SignedIn(withPassword(dee, newPassword))
	rig.Equal(s.T, "the notice", s.Mail(dee.Email, 2).Subject, "Your password was changed")
}

func changeEmail(s *rig.Site) {
	app, eve := s.App(nil), s.User("eve")
	browser, moved := s.SignedIn(eve), eve
	moved.Email = "eve@moved.example"
	tokens := browser.Grant(app)
	onAccount(browser, "Change email", "email", moved.Email, "current_password", "not the one").Want(422, "Current password is wrong")
	onAccount(browser, "Change email", "email", "Eve@Moved.example", "current_password", eve.Password).Want(200, "Check your mail")
	trySignIn(s, moved).Want(401)

	// A mistyped address must not hand the account to whoever reads its mail.
	link, phone := s.Mail(moved.Email, 1).Link, s.Agent()
	s.PostForm(link, rig.Form("password", newPassword)).Want(410)
	phone.SignIn(phone.Visit(link).Want(200, "Sign in"), eve).Want(200, moved.Email, "Your email address is changed")
	phone.Visit(link).Want(410)

	s.UserInfo(tokens.Access).Want(200, moved.Email, eve.ID.String())
	trySignIn(s, eve).Want(401)
	s.SignedIn(moved)
	rig.Equal(s.T, "what the old address is told", s.Mail(eve.Email, 1).Subject, "Your email address was changed")
	s.User("eve") // The old address is free again.
}

func takenEmail(s *rig.Site) {
	fay, gus := s.User("fay"), s.User("gus")
	browser := s.SignedIn(fay)
	onAccount(browser, "Change email", "email", gus.Email, "current_password", fay.Password).Want(200, "Check your mail")
	browser.Visit(s.Mail(gus.Email, 1).Link).Want(409, "nother account")
	s.SignedIn(fay)
	s.SignedIn(gus)
}

func TestLinksAndSessionsExpire(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	ada, bob, guest := s.User("ada"), newcomer("bob"), s.Agent()
	browser := s.SignedIn(ada)
	askForReset(guest, ada.Email)
	signUp(guest, guest.Visit("/signup"), bob)
	onAccount(browser, "Change email", "email", "ada@moved.example", "current_password", ada.Password)
	reset, verify, change := s.Mail(ada.Email, 1).Link, s.Mail(bob.Email, 1).Link, s.Mail("ada@moved.example", 1).Link

	s.Clock.Advance(55 * time.Minute)
	form := guest.Visit(reset).Want(200)
	s.Clock.Advance(5 * time.Minute)
	guest.Press(form, "Save and continue", "password", newPassword).Want(410, "expired")
	browser.Visit(change).Want(410, "expired")

	s.Clock.Advance(22 * time.Hour)
	s.Get(verify).Want(200)
	s.Clock.Advance(time.Hour)
	guest.Visit(verify).Want(410, "expired")

	wantSignedIn(browser, true)
	s.Clock.Advance(13 * 24 * time.Hour)
	wantSignedIn(browser, false)
}

func TestALinkOutlivesTheAuthorizationItBeganIn(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	ada, browser := newcomer("ada"), s.Agent()
	signUp(browser, click(browser, browser.Authorize(s.App(nil)), "Create an account"), ada)
	link := s.Mail(ada.Email, 1).Link
	s.Clock.Advance(2 * time.Hour)
	browser.Visit(link).Want(200, "Your email address is verified", "go back to Shop")
}
