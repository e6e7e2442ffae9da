package accounts_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"testing"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/e2e/rig"
	"github.com/grantlog/grantlog/internal/testkit/browsertest"
)

func TestAPersonsJourneyInChromium(t *testing.T) {
	t.Parallel()
	shop := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "Welcome to the shop") }))
	t.Cleanup(shop.Close)
	s := rig.Start(t, startGitHub(t).settings()...)
	app := s.App(func(a *domain.AppSettings) {
		a.Name, a.URI, a.RedirectURIs = "Corner Shop", "https://shop.example", []string{shop.URL + "/callback"}
	})
	ada, b := newcomer("ada"), browsertest.Open(t)

	b.Visit(s.URL + "/o/authorization?" + rig.AuthorizationQuery(app))
	b.Expect("Sign in", "Corner Shop")
	b.Screenshot("person-signin")
	b.Click("Create an account")
	b.Fill("name", "Ada Lovelace")
	b.Fill("email", ada.Email)
	b.Fill("password", "short")
	b.Click("Create account")
	b.Expect("Password must be 8")
	b.Screenshot("person-signup")
	b.Fill("password", ada.Password)
	b.Click("Create account")
	b.Screenshot("person-mailed")

	link := s.Mail(ada.Email, 1).Link
	b.Visit(link)
	b.Screenshot("person-consent")
	b.Click("Allow")
	b.Expect("Welcome to the shop")
	tokens := s.Exchange(app, s.Request(http.MethodGet, b.URL(), "").FormValue("code")).Tokens()
	other := s.SignedIn(ada)

	b.Visit(s.URL + "/account")
	b.Expect("Ada Lovelace", "Corner Shop", "last used")
	b.Screenshot("person-account")
	b.DarkMode(true)
	b.Toggle("Change your password")
	b.Fill("current_password", "not the one")
	b.Fill("password", newPassword)
	b.Click("Change password")
	b.Expect("Current password is wrong")
	b.Screenshot("person-account-dark")
	b.Fill("current_password", ada.Password)
	b.Fill("password", newPassword)
	b.Click("Change password")
	wantSignedIn(other, false)

	b.Click("Remove")
	b.Expect("No app has access")
	s.WantDead(app, tokens)
	b.Click("Sign out")
	b.Expect("You are signed out")
	b.Visit(link)
	b.Screenshot("person-dead-link")
}
