package accounts_test

import (
	"net/http"
	"strings"
	"testing"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/e2e/rig"
)

const markup = `<b id="planted">'&"</b>`

func TestTheAccountPage(t *testing.T) {
	onOneSite(t, map[string]func(*rig.Site){
		"the profile reaches apps":             changeProfile,
		"sessions are listed and ended":        endSessions,
		"connected apps are listed and ended":  removeApp,
		"markup stays text":                    markupStaysText,
		"forms work only from our own pages":   foreignForms,
		"sign-in goes on only to our own page": nextPage,
	}, "GRANTLOG_SITE_NAME", markup)
}

func changeProfile(s *rig.Site) {
	browser := s.SignedIn(s.User("ada"))
	tokens := browser.Grant(s.App(nil), "scope", "openid profile")
	for _, picture := range []string{"javascript:alert(1)", "data:image/svg+xml,x", "http://pictures.example/ada"} {
		page := onAccount(browser, "Save profile", "picture", picture).Want(422, "Picture must")
		rig.Equal(s.T, "what the field holds", page.Find("[name=picture]").AttrOr("value", ""), picture)
	}
	onAccount(browser, "Save profile", "name", "Ada Byron", "picture", "https://pictures.example/ada").Want(200, "saved", "Ada Byron")
	s.UserInfo(tokens.Access).Want(200, "Ada Byron", "https://pictures.example/ada")
}

func endSessions(s *rig.Site) {
	bob, phone := s.User("bob"), s.Agent()
	here, there, stranger := s.SignedIn(bob), s.SignedIn(bob), s.SignedIn(s.User("stranger"))
	request := phone.Submission(phone.Visit("/signin"), "Sign in", "email", bob.Email, "password", bob.Password)
	request.Header.Set("User-Agent", "Mozilla/5.0 (Android 15; Mobile; rv:140.0) Gecko/140.0 Firefox/140.0")
	phone.Do(request).Want(303)

	page := here.Visit("/account").Want(200, "this one", "Firefox on Android", "127.0.0.1")
	rig.Equal(s.T, "the sessions", page.Find("#sessions li").Length(), 3)
	const endPhone = "End the session on Firefox on Android"
	stranger.Press(page, endPhone, "form_token", stranger.Visit("/account").Find("[name=form_token]").AttrOr("value", "")).Want(404)
	wantSignedIn(phone, true)

	page = here.Press(page, endPhone).Want(200, "The session has ended")
	wantSignedIn(phone, false)
	wantSignedIn(there, true)
	page = here.Press(page, "End all others").Want(200)
	wantSignedIn(there, false)
	rig.Equal(s.T, "the sessions", page.Find("#sessions li").Length(), 1)
	here.Press(page, "Sign out").Want(200, "signed out")
	wantSignedIn(here, false)
}

func removeApp(s *rig.Site) {
	shop, blog := s.App(nil), s.App(func(a *domain.AppSettings) { a.Name = "Blog" })
	browser := s.SignedIn(s.User("cy"))
	browser.Visit("/account").Want(200, "No app has access")
	code := browser.Code(shop)
	browser.Visit("/account").Want(200, "Shop", "See your email address", "offline_access", "not used yet")
	shopTokens, blogTokens := s.Exchange(shop, code).Tokens(), browser.Grant(blog)
	s.CatchUp()

	page := browser.Press(browser.Visit("/account").Want(200, "last used"), "Remove Shop").Want(200, "no longer has access")
	rig.Equal(s.T, "the apps that are left", page.Find("#apps h3").Text(), "Blog")
	s.WantDead(shop, shopTokens)
	s.WantLive(blog, blogTokens)
	browser.Authorize(shop).Want(200, "Allow")
}

func markupStaysText(s *rig.Site) {
	app, dee, browser := s.App(func(a *domain.AppSettings) { a.Name = markup }), newcomer("dee"), s.Agent()
	dee.Name = markup
	plain := func(page rig.Reply) rig.Reply {
		s.T.Helper()
		if page.Find("#planted").Length() > 0 || !strings.Contains(page.Find(".card").Text(), markup) {
			s.T.Fatalf("want the markup as text, but %s", page)
		}
		return page
	}
	page := plain(click(browser, plain(browser.Authorize(app, "login_hint", `">`+markup)), "Create an account"))
	signUp(browser, plain(signUp(browser, page, withPassword(dee, "short")).Want(422)), dee)

	letter := s.Mail(dee.Email, 1)
	rig.Equal(s.T, "whether the mail's HTML has the markup", strings.Contains(letter.HTML, "<b id"), false)
	rig.Equal(s.T, "whether the mail's text has the site's name", strings.Contains(letter.Text, markup), true)
	browser.Press(plain(browser.Visit(letter.Link)), "Allow")
	plain(browser.Visit("/account"))
	onAccount(browser, "Save profile", "name", "Dee\r\nBcc: someone@people.example").Want(422, "control characters")
}

func foreignForms(s *rig.Site) {
	eve := s.User("eve")
	browser, other := s.SignedIn(eve), s.SignedIn(s.User("other"))
	for _, request := range []*http.Request{
		browser.Submission(browser.Visit("/account"), "Save profile", "name", "Changed"),
		browser.Submission(browser.Visit("/signin"), "Sign in", "email", eve.Email, "password", eve.Password),
	} {
		request.Header.Set("Sec-Fetch-Site", "cross-site")
		browser.Do(request).Want(403, "another site")
	}
	browser.Press(other.Visit("/account"), "Save profile", "name", "Changed").Want(403, "another account")
	browser.Visit("/account").Want(200, eve.Name)
}

func nextPage(s *rig.Site) {
	fay := s.User("fay")
	for next, want := range map[string]string{
		"/developer?q=a": "/developer?q=a", "https://else.example": "/account", "//else.example": "/account", `/\else.example`: "/account", "/\t/else.example": "/account",
	} {
		reply := s.PostForm("/signin", rig.Form("email", fay.Email, "password", fay.Password, "next", next))
		rig.Equal(s.T, "where "+next+" leads", reply.Header.Get("Location"), want)
	}
}
