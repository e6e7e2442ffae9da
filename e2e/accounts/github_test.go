package accounts_test

import (
	"strings"
	"testing"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/e2e/rig"
)

func TestGitHub(t *testing.T) {
	g := startGitHub(t)
	onOneSite(t, map[string]func(*rig.Site){
		"is linked, signs in and is unlinked": g.linkAndUnlink,
		"never joins accounts on an address":  g.sameAddress,
		"links to one account only":           g.linkTwice,
		"answers only the browser that left":  g.foreignCallback,
		"waits for a verified address":        g.unverified,
		"can refuse or fail":                  g.failures,
	}, g.settings()...)
}

func (g *gitHub) link(a *rig.Agent, as octocat) rig.Reply {
	a.T.Helper()
	return a.Visit(g.approve(a.T, onAccount(a, "Link GitHub"), as))
}

func (g *gitHub) signIn(a *rig.Agent, page rig.Reply, as octocat) rig.Reply {
	a.T.Helper()
	return a.Visit(g.approve(a.T, click(a, page, "Sign in with GitHub"), as))
}

func (g *gitHub) linkAndUnlink(s *rig.Site) {
	app := s.App(func(a *domain.AppSettings) { a.Scopes = domain.Scopes{"openid", "github"} })
	ada, cat := s.User("ada"), octocat{1, "ada-codes", "ada@private.example"}
	browser := s.SignedIn(ada)
	tokens := browser.Grant(app, "scope", "openid github")
	rig.Equal(s.T, "the claim before linking", s.UserInfo(tokens.Access).Want(200).Field("github"), "")

	g.link(browser, cat).Want(200, "GitHub is linked", cat.login)
	s.UserInfo(tokens.Access).Want(200, `"id":1`, cat.login, cat.email, `"avatarUrl":"https://avatars.example/ada-codes"`)

	cat.login = "renamed"
	phone := s.Agent()
	code := g.signIn(phone, phone.Authorize(app, "scope", "openid github"), cat).Location().Query().Get("code")
	s.UserInfo(s.Exchange(app, code).Tokens().Access).Want(200, ada.ID.String(), "renamed")

	onAccount(browser, "Unlink GitHub").Want(200, "GitHub is unlinked")
	rig.Equal(s.T, "the claim after unlinking", s.UserInfo(tokens.Access).Want(200).Field("github"), "")
	phone = s.Agent()
	g.signIn(phone, phone.Visit("/signin"), cat).Want(401, "o account is linked")
}

func (g *gitHub) sameAddress(s *rig.Site) {
	bob, browser := s.User("bob"), s.Agent()
	refusal := g.signIn(browser, browser.Authorize(s.App(nil)), octocat{2, "bob", bob.Email}).Want(401, "o account is linked")
	wantSignedIn(browser, false)
	browser.SignIn(click(browser, refusal, "Go back"), bob).Want(200, "Shop", "Allow")
}

func (g *gitHub) linkTwice(s *rig.Site) {
	first, second, cat := s.SignedIn(s.User("first")), s.SignedIn(s.User("second")), octocat{3, "shared", "shared@private.example"}
	g.link(first, cat).Want(200)
	g.link(second, cat).Want(409, "another account")
	onAccount(first, "Unlink GitHub")
	g.link(second, cat).Want(200, "GitHub is linked")
}

func (g *gitHub) foreignCallback(s *rig.Site) {
	cy, dee := s.SignedIn(s.User("cy")), s.User("dee")
	back := g.approve(s.T, onAccount(cy, "Link GitHub"), octocat{4, "cy", "cy@private.example"})
	s.SignedIn(dee).Visit(back).Want(410, "another browser")
	cy.SignIn(cy.Visit("/signin"), dee) // The same browser, but by now another account.
	cy.Visit(back).Want(401)
	cy.Visit(back).Want(410)
	cy.Visit("/account").Want(200, "Link GitHub to sign in")
}

func (g *gitHub) unverified(s *rig.Site) {
	fay, browser := newcomer("fay"), s.Agent()
	signUp(browser, browser.Visit("/signup"), fay)
	page := browser.SignIn(browser.Visit("/signin"), fay).Want(200, "Verify your email")
	rig.Equal(s.T, "whether linking is offered", strings.Contains(page.Text(), "Link GitHub"), false)
	request := browser.Submission(page, "Save profile")
	request.URL.Path = "/account/github/link"
	browser.Do(request).Want(403, "Verify your email")
}

func (g *gitHub) failures(s *rig.Site) {
	browser, cat := s.SignedIn(s.User("eve")), octocat{5, "eve", "eve@private.example"}
	back := func(spoilt string) rig.Reply {
		return browser.Visit(strings.Replace(g.approve(s.T, onAccount(browser, "Link GitHub"), cat), "code=", spoilt, 1))
	}
	back("error=access_denied&error_description=").Want(400, "did not approve")
	click(browser, back("code=wrong").Want(502, "try again"), "Go back").Want(200, "Link GitHub to sign in")
}
