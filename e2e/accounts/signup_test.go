package accounts_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/grantlog/grantlog/e2e/rig"
)

// The issuer has a path here, which every link and redirect must keep.
func TestSigningUp(t *testing.T) {
	onOneSite(t, map[string]func(*rig.Site){
		"in an authorization, lands back on consent":       signUpInFlow,
		"in another browser, the link asks for a password": linkInOtherBrowser,
		"a planted account falls to the address's owner":   plantedAccount,
		"closing a planted account holds no address":       closedPlant,
		"an unverified account can do little":              unverifiedLimits,
		"errors are beside their field":                    signUpErrors,
		"answers do not tell who has an account":           noEnumeration,
	}, "GRANTLOG_ISSUER", "/id")
}

func signUpInFlow(s *rig.Site) {
	app, ada, browser := s.App(nil), newcomer("ada"), s.Agent()
	page := click(browser, browser.Authorize(app), "Create an account").Want(200, "to continue to Shop")
	signUp(browser, page, ada).Want(200, "Check your mail", ada.Email)

	link := s.Mail(ada.Email, 1).Link
	s.Get(link).Want(200, "Confirm your password") // A mail scanner, which must spend nothing.
	back := browser.Press(browser.Visit(link).Want(200, "Shop", ada.Email), "Allow").Location().Query()
	rig.Equal(s.T, "the state", back.Get("state"), "some-state")
	s.UserInfo(s.Exchange(app, back.Get("code")).Tokens().Access).Want(200, ada.Email, `"email_verified":true`)
	browser.Visit(link).Want(410, "already used")
}

func linkInOtherBrowser(s *rig.Site) {
	bob, laptop, phone := newcomer("bob"), s.Agent(), s.Agent()
	signUp(laptop, click(laptop, laptop.Authorize(s.App(nil)), "Create an account"), bob)
	page := phone.Visit(s.Mail(bob.Email, 1).Link).Want(200, "Confirm your password")
	wantSignedIn(phone, false)
	page = phone.Press(page, "Save and continue", "password", "short").Want(422, "Password must be 8")
	phone.Press(page, "Save and continue", "password", bob.Password).Want(200, "Shop", "Allow")
	s.SignedIn(bob)
}

func plantedAccount(s *rig.Site) {
	for name, claim := range map[string]func(*rig.Agent, rig.User){
		"by-link": func(a *rig.Agent, u rig.User) {
			a.Press(a.Visit(s.Mail(u.Email, 1).Link), "Save and continue", "password", u.Password)
		},
		"by-sign-up": func(a *rig.Agent, u rig.User) {
			planted := s.Mail(u.Email, 1).Link
			signUp(a, a.Visit("/signup"), u)
			a.Visit(planted).Want(410)
			a.Visit(s.Mail(u.Email, 2).Link).Want(200, u.Name)
		},
		"by-change": func(a *rig.Agent, u rig.User) {
			s.Mail(u.Email, 1)
			elsewhere := s.User("elsewhere")
			a.SignIn(a.Visit("/signin"), elsewhere)
			onAccount(a, "Change email", "email", u.Email, "current_password", elsewhere.Password)
			a.Visit(s.Mail(u.Email, 2).Link).Want(200, u.Email)
		},
	} {
		person, owner, planter := newcomer(name), s.Agent(), s.Agent()
		planted := rig.User{Email: person.Email, Name: "Someone else", Password: "the planter's own"}
		signUp(planter, planter.Visit("/signup"), planted)
		planter = s.SignedIn(planted)

		claim(owner, person)
		wantSignedIn(owner, true)
		wantSignedIn(planter, false)
		trySignIn(s, planted).Want(401)
	}
}

func closedPlant(s *rig.Site) {
	eve, owner := newcomer("eve"), s.Agent()
	planted := withPassword(eve, "the planter's own")
	s.API("", http.MethodPost, "/api/auth/register", rig.Object{"email": eve.Email, "password": planted.Password}).Want(202)
	s.Mail(eve.Email, 1)
	s.API(s.Login(planted), http.MethodPost, "/api/user/erase", rig.Object{"current_password": planted.Password}).Want(202)

	signUp(owner, owner.Visit("/signup"), eve).Want(200)
	s.SignedIn(eve)
	owner.Visit(s.Mail(eve.Email, 2).Link).Want(200, "Your email address is verified")
	trySignIn(s, planted).Want(401)
}

func unverifiedLimits(s *rig.Site) {
	app, cy := s.App(nil), newcomer("cy")
	s.API("", http.MethodPost, "/api/auth/register", rig.Object{"email": cy.Email, "password": cy.Password}).Want(202)
	first := s.Mail(cy.Email, 1).Link
	s.API(s.Login(cy), http.MethodPost, "/api/oauth/apps", rig.Object{"client_name": "Shop", "redirect_uris": app.RedirectURIs}).Want(403, "verify")

	browser := s.SignedIn(cy)
	browser.Visit("/account").Want(200, "Verify your email address")
	browser.Press(browser.Authorize(app).Want(200, "Verify your email"), "Send me a link").Want(200, "Check your mail")
	rig.Equal(s.T, "whether the same link is mailed again", s.Mail(cy.Email, 2).Link == first, true)
	browser.Visit(first).Want(200, "Shop", "Allow")
}

func signUpErrors(s *rig.Site) {
	browser := s.Agent()
	page := signUp(browser, browser.Visit("/signup"), rig.User{Name: "Dee", Email: "dee", Password: "secret"}).Want(422)
	for selector, want := range map[string]string{"#email-help .field-error": "must be an email address", "#password-help .field-error": "8 to 1024"} {
		rig.Equal(s.T, "whether "+selector+" says why", strings.Contains(page.Find(selector).Text(), want), true)
	}
	for field, want := range map[string]string{"#name": "Dee", "#email": "dee", "#password": ""} {
		rig.Equal(s.T, "what "+field+" holds", page.Find(field).AttrOr("value", ""), want)
	}
}

func noEnumeration(s *rig.Site) {
	known, browser := s.User("known"), s.Agent()
	api := func(route string) func(rig.User) rig.Reply {
		return func(u rig.User) rig.Reply {
			return s.API("", http.MethodPost, route, rig.Object{"email": u.Email, "password": u.Password})
		}
	}
	for name, send := range map[string]func(rig.User) rig.Reply{
		"signin":   func(u rig.User) rig.Reply { return trySignIn(s, u) },
		"reset":    func(u rig.User) rig.Reply { return askForReset(browser, u.Email) },
		"signup":   func(u rig.User) rig.Reply { return signUp(browser, browser.Visit("/signup"), u) },
		"login":    api("/api/auth/login"),
		"register": api("/api/auth/register"),
	} {
		unknown := newcomer("unknown-at-" + name)
		taken, free := send(withPassword(known, unknown.Password)), send(unknown)
		rig.Equal(s.T, "the status of "+name, taken.Status, free.Status)
		rig.Equal(s.T, "the body of "+name, strings.ReplaceAll(taken.WithoutFormKeys(), known.Email, unknown.Email), free.WithoutFormKeys())
		rig.Equal(s.T, "the cookies of "+name, len(taken.Header["Set-Cookie"]), len(free.Header["Set-Cookie"]))
	}
	s.SignedIn(known)

	signUp(browser, browser.Visit("/signup"), withPassword(s.User("taken"), "another password"))
	letter := s.Mail("taken@people.example", 1)
	rig.Equal(s.T, "what the address's owner is told", letter.Subject, "You already have an account")
	browser.Visit(letter.Link).Want(200, "Choose a new password")
}

func TestTwelveSignUpsInMixedCaseMakeOneAccount(t *testing.T) {
	rig.OnBothLogs(t, func(t *testing.T, s *rig.Site) {
		const email = "mixedcaseaddress@people.example"
		nodes := []*rig.Site{s, s.AddNode()}
		for _, reply := range rig.AtOnce(12, func(i int) rig.Reply {
			spelling := " " + strings.ToUpper(email[:2*i]) + email[2*i:]
			return nodes[i%2].API("", http.MethodPost, "/api/auth/register", rig.Object{"email": spelling, "password": "long enough"})
		}) {
			reply.Want(202)
		}
		rig.Equal(t, "the number of accounts", s.Count("UserRegistered"), 1)
		s.SignedIn(rig.User{Email: email, Password: "long enough"})
	})
}

func TestSignUpCanBeClosed(t *testing.T) {
	t.Parallel()
	for setting, value := range map[string]string{"GRANTLOG_SIGNUP_CLOSED": "true", "GRANTLOG_SMTP_URL": ""} {
		s := rig.Start(t, setting, value)
		rig.Equal(t, "the links to sign up", s.Get("/signin").Find(`a[href^="/signup"]`).Length(), 0)
		s.Get("/signup").Want(403, "closed")
		s.PostForm("/signup", rig.Form("email", "ada@people.example", "password", "long enough")).Want(403, "closed")
		s.API("", http.MethodPost, "/api/auth/register", rig.Object{"email": "ada@people.example", "password": "long enough"}).Want(403, "closed")
		rig.Equal(t, "the number of accounts", s.Count("UserRegistered"), 0)
		s.SignedIn(s.User("invited"))
	}
}
