package accounts_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/e2e/rig"
	"github.com/grantlog/grantlog/internal/testkit/browsertest"
)

func behindProxy(t *testing.T) *rig.Site {
	t.Parallel()
	return rig.Start(t, "GRANTLOG_TRUSTED_PROXIES", "127.0.0.0/8")
}

func TestAResetLiftsTheSignInLockOnEveryNetwork(t *testing.T) {
	s := behindProxy(t)
	ada, phone := s.User("ada"), s.Agent()
	lock := func(u rig.User) {
		for range domain.FailuresPerAccountAndAddress {
			signInFrom(s, "192.0.2.1", wrong(u)).Want(401)
		}
		signInFrom(s, "192.0.2.1", u).Want(429, "reset your password")
	}
	lock(ada)
	askForReset(phone, ada.Email)
	form := phone.Visit(s.Mail(ada.Email, 1).Link)
	signInFrom(s, "192.0.2.1", ada).Want(429)
	phone.Press(form, "Save and continue", "password", newPassword).Want(200, "Your password is set")
	ada.Password = newPassword
	signInFrom(s, "192.0.2.1", ada).Want(303)
	lock(ada)
}

func TestStrangersCanNeitherUseUpNorFloodAnAddress(t *testing.T) {
	s := behindProxy(t)
	ada, bob := s.User("ada"), newcomer("bob")
	ask := func(route, email string, network, times int) {
		rig.AtOnce(times, func(int) rig.Reply {
			return s.PostForm(route, rig.Form("email", email, "password", "a stranger's own"), "X-Forwarded-For", fmt.Sprint("192.0.2.", network))
		})
	}
	ask("/reset", ada.Email, 1, 12)
	ask("/reset", ada.Email, 2, 12)
	rig.Equal(t, "the mails from two networks", s.Count("LinkRequested"), domain.MailsPerRecipient)
	owner := s.Agent()
	askForReset(owner, ada.Email)
	link := s.Mail(ada.Email, domain.MailsPerRecipient+1).Link
	rig.AtOnce(15, func(i int) bool { ask("/reset", ada.Email, 10+i, 1); return true })
	rig.Equal(t, "the mails from many networks", s.Count("LinkRequested"), domain.MailsPerRecipient+domain.MailsWhileUnderAttack)
	owner.Visit(link).Want(200, "Choose a new password")

	ask("/reset", bob.Email, 0, 6) // These send nothing, and so use up nothing.
	ask("/signup", bob.Email, 0, 1)
	s.Mail(bob.Email, 1)
}

func TestAnAccountThatIsShutIsToldWhyItGetsNoLink(t *testing.T) {
	t.Parallel()
	s := rig.Start(t, rig.LogFormat, "1")
	ada, bob, browser := s.User("ada"), s.User("bob"), s.Agent()
	onAccount(s.SignedIn(ada), "Close and erase my account", "current_password", ada.Password)
	s.API(s.Login(s.Staff("boss", domain.Admin)), http.MethodPost, "/api/admin/users/"+bob.ID.String()+"/disable", nil).Want(200)
	signUp(browser, browser.Visit("/signup"), ada).Want(200, "Check your mail", "closed or disabled")
	askForReset(browser, bob.Email).Want(200, "Check your mail")
	rig.Equal(t, "the refusals on format 1", s.Count("LinkRefused"), 0)

	s.UpgradeLog()
	usual := signUp(browser, browser.Visit("/signup"), newcomer("cy")).Text()
	for u, subject := range map[rig.User]string{ada: "Your account is closed", bob: "Your account is disabled"} {
		page := signUp(browser, browser.Visit("/signup"), u)
		rig.Equal(t, "the page", strings.ReplaceAll(page.Text(), u.Email, newcomer("cy").Email), usual)
		rig.Equal(t, "the mail after a sign-up", s.Mail(u.Email, 1).Subject, subject)
		askForReset(browser, u.Email)
		rig.Equal(t, "the mail after a reset", s.Mail(u.Email, 2).Subject, subject)
	}
}

func TestSendingAMailAgain(t *testing.T) {
	onOneSite(t, map[string]func(*rig.Site){
		"a change of address needs no password while it waits": func(s *rig.Site) {
			ada, moved := s.User("ada"), "ada@moved.example"
			browser := s.SignedIn(ada)
			page := onAccount(browser, "Change email", "email", moved, "current_password", ada.Password)
			first := s.Mail(moved, 1).Link
			browser.Press(page, "Send it again", "to", "thief@people.example").Want(410, "o change to this address is waiting")
			browser.Press(page, "Send it again").Want(200, "You asked for the mail again", "Back to your account")
			s.Mail(moved, 2)
			browser.Visit(first).Want(200, "Your email address is changed")
			rig.Equal(s.T, "where the first tab leads now", browser.Visit(page.URL.String()).URL.Path, "/account")
		},
		"it never confirms a stranger's password": func(s *rig.Site) {
			bob, owner, stranger := newcomer("bob"), s.Agent(), s.Agent()
			page := signUp(owner, owner.Visit("/signup"), bob)
			s.Mail(bob.Email, 1)
			signUp(stranger, stranger.Visit("/signup"), withPassword(bob, "the stranger's own"))
			s.Mail(bob.Email, 2)
			owner.Press(page, "Send it again")
			owner.Visit(s.Mail(bob.Email, 3).Link).Want(200, "Confirm your password")
		},
	})
}

func TestMailedLinksOnAPhoneInChromium(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	app, ada, bob, b := s.App(nil), newcomer("ada"), s.User("bob"), browsertest.Open(t)
	authorize := s.URL + "/o/authorization?" + rig.AuthorizationQuery(app)

	b.Visit(authorize)
	b.Click("Create an account")
	b.Fill("email", ada.Email)
	b.Fill("password", ada.Password)
	b.Click("Create account")
	first := s.Mail(ada.Email, 1).Link
	b.Visit(b.URL())
	b.Expect("Check your mail", "Shop", "Use another address", "Back to sign-in")
	rig.Equal(t, "the mails after a reload", s.Count("LinkRequested"), 1)
	b.Click("Send it again")
	b.Screenshot("mail-resent")
	s.Mail(ada.Email, 2)
	b.Visit(first)
	b.Expect("Shop", "Allow")
	b.Visit(first)
	b.Expect("This link no longer works")
	b.Click("Continue as " + ada.Email)
	b.Expect("Shop", "Allow")
	b.Visit(s.URL + "/account")
	b.Click("Sign out")

	b.Visit(authorize)
	b.Click("Forgot your password?")
	b.Fill("email", bob.Email)
	b.Click("Send the link")
	late := s.Mail(bob.Email, 1).Link
	s.Clock.Advance(25 * time.Hour)
	b.Visit(late)
	b.Click("Get a new link")
	b.Expect("continue to Shop")
	b.Fill("email", bob.Email)
	b.Click("Send the link")
	b.Visit(s.Mail(bob.Email, 2).Link)
	b.Fill("password", newPassword)
	b.Click("Save and continue")
	b.Expect("Your password is set", "Back to Shop")
	b.Screenshot("mail-return")
}
