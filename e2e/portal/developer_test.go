package portal_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/e2e/rig"
)

func TestAnAppFromRegistrationToDeletion(t *testing.T) {
	s := start(t, "GRANTLOG_ISSUER", "/id")
	ada := s.User("ada")
	dev := s.SignedIn(ada)
	dev.Visit("/developer").Want(http.StatusOK, "Add “Sign in with Grantlog” to your app")

	const second = "https://shop.example/second"
	app := register(dev, "client_uri", "https://shop.example", "logo_uri", "https://shop.example/logo.png",
		"redirect_uris", rig.Callback+"\r\n\r\n "+second+"\r\n", "default_redirect_uri", second)
	wantEvent(s, "AppRegistered", ada, "")
	rig.Equal(t, "the redirect URIs", strings.Join(app.RedirectURIs, " "), rig.Callback+" "+second)
	rig.Equal(t, "the default callback", app.DefaultRedirectURI, second)
	tokens := dev.Grant(app)
	if again := dev.Visit(inPortal(app)).Want(http.StatusOK, app.ClientID); strings.Contains(again.Body, app.Secret) {
		t.Fatal("the secret is shown twice")
	}

	settings := follow(dev, dev.Visit(inPortal(app)), "Settings")
	dev.Press(settings, "Save settings").Want(http.StatusOK, "The settings are saved.")
	rig.Equal(t, "the changes made by an untouched form", s.Count("AppChanged"), 0)
	dev.Press(settings, "Save settings", "client_name", "Bazaar", "access_token_seconds", "900").Want(http.StatusOK, "Bazaar", "900 seconds")

	register(dev, "client_name", "Notes")
	list := dev.Visit("/developer").Want(http.StatusOK, "Bazaar", "Notes")
	rig.Equal(t, "what a search finds", dev.Press(list, "Search", "q", "bAZ").Find(".items h3 a").Text(), "Bazaar")
	dev.Press(list, "Search", "q", "%").Want(http.StatusOK, "No app matches.")
	follow(dev, dev.Visit("/developer?limit=1").Want(http.StatusOK, "Notes"), "Show older").Want(http.StatusOK, "Bazaar")

	question := follow(dev, settings, "Delete app").Want(http.StatusOK, "Delete Bazaar?")
	s.WantLive(app, tokens)
	dev.Press(question, "Delete app").Want(http.StatusOK, "The app is deleted.")
	s.UserInfo(tokens.Access).WantError(http.StatusUnauthorized, "invalid_token")
	dev.Visit(inPortal(app)).Want(http.StatusNotFound)
}

func TestAPublicAppNeedsNoSecret(t *testing.T) {
	s := start(t)
	dev := s.SignedIn(s.User("ada"))
	app := register(dev, "token_endpoint_auth_method", domain.AuthNone)
	dev.Visit(inPortal(app)).Want(http.StatusOK, "Public web app", "Webhook secret")
	dev.Grant(app)
	dev.Press(dev.Visit(inPortal(app)+"/settings"), "Save settings", "client_name", "Still public").Want(http.StatusOK, "Public web app")
}

func TestAnUnverifiedAccountCannotRegisterAnApp(t *testing.T) {
	s := start(t)
	ada := rig.User{Email: "ada@people.example", Password: "a long password"}
	rig.Must(s.Node.Accounts.CreateUser(t.Context(), domain.Operator, domain.NewAccount{Email: ada.Email, Password: ada.Password}, false))(t)
	dev := s.SignedIn(ada)
	dev.Visit("/developer/new").Want(http.StatusOK, "Verify your email address first.")
	form := rig.Form("form_token", formToken(dev), "client_name", "Shop", "redirect_uris", rig.Callback)
	post(dev, "/developer/new", form).Want(http.StatusForbidden)
	rig.Equal(t, "the number of apps", s.Count("AppRegistered"), 0)
}

func TestRotatingTheSecret(t *testing.T) {
	s := start(t)
	dev := s.SignedIn(s.User("ada"))
	rotate := func(app rig.App, typed ...string) rig.App {
		page := dev.Press(follow(dev, dev.Visit(inPortal(app)), "Rotate secret"), "Rotate secret", typed...)
		app.Secret = page.Want(http.StatusOK, "The secret is rotated.").Find("#secret").Text()
		return app
	}
	works := func(app rig.App) bool { return s.As(app, "/o/introspect", "token", "any").Status == http.StatusOK }

	first := register(dev)
	second := rotate(first)
	rig.Equal(t, "whether the first secret works", works(first), false)
	third := rotate(second, "keep_old_seconds", "3600")
	rig.Equal(t, "whether both secrets work in the overlap", works(second) && works(third), true)
	dev.Visit(inPortal(third)).Want(http.StatusOK, "Secret 2 is valid until")

	s.Clock.Advance(time.Hour)
	rig.Equal(t, "whether the old secret works after it", works(second), false)
	wantNone(t, dev.Visit(inPortal(third)), "#overlap")
	wantError(t, dev.Press(dev.Visit(inPortal(third)+"/rotate"), "Rotate secret", "keep_old_seconds", "soon"), "keep_old_seconds", "whole number")
}

func TestFailedRequestsSayWhy(t *testing.T) {
	s := start(t)
	dev := s.SignedIn(s.User("ada"))
	app := register(dev)
	dev.Visit(inPortal(app)+"/failures").Want(http.StatusOK, "Nothing has failed lately.")

	dev.Authorize(app, "redirect_uri", "https://shop.example/wrong").Want(http.StatusBadRequest)
	s.Exchange(app, dev.Code(app), "code_verifier", strings.Repeat("x", 43)).WantError(http.StatusBadRequest, "invalid_grant")
	dev.Visit(inPortal(app)+"/failures").Want(http.StatusOK, "redirect_uri=https://shop.example/wrong", "code_verifier", "invalid_grant")
}
