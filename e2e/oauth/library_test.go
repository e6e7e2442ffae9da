package oauth_test

import (
	"errors"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"
	"golang.org/x/oauth2/clientcredentials"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/e2e/rig"
	"github.com/grantlog/grantlog/internal/testkit/browsertest"
)

func discover(t *testing.T, s *rig.Site, app rig.App) (*oidc.Provider, *oauth2.Config) {
	provider := rig.Must(oidc.NewProvider(t.Context(), s.Issuer))(t)
	return provider, &oauth2.Config{ClientID: app.ClientID, ClientSecret: app.Secret, Endpoint: provider.Endpoint(),
		RedirectURL: app.RedirectURIs[0], Scopes: []string{"openid", "profile", "email", "offline_access"}}
}

func wholeFlow(t *testing.T, s *rig.Site) {
	ctx, app, ada := t.Context(), s.App(nil), s.User("ada")
	provider, config := discover(t, s, app)
	verify := func(token *oauth2.Token) *oidc.IDToken {
		id := rig.Must(provider.Verifier(&oidc.Config{ClientID: app.ClientID}).Verify(ctx, token.Extra("id_token").(string)))(t)
		rig.Check(t, id.VerifyAccessToken(token.AccessToken))
		rig.Equal(t, "sub", id.Subject, ada.ID.String())
		return id
	}

	browser := s.Agent()
	signIn := browser.Visit(config.AuthCodeURL("the-state", oidc.Nonce("the-nonce"), oauth2.S256ChallengeOption(rig.Verifier))).Want(200, "to continue to Shop")
	consent := browser.SignIn(signIn, ada).Want(200, "Shop wants access", "See your email address", ada.Email)
	answer := browser.Press(consent, "Allow").Location().Query()
	rig.Equal(t, "state", answer.Get("state"), "the-state")
	rig.Equal(t, "iss", answer.Get("iss"), s.Issuer)

	token := rig.Must(config.Exchange(ctx, answer.Get("code"), oauth2.VerifierOption(rig.Verifier)))(t)
	rig.Equal(t, "nonce", verify(token).Nonce, "the-nonce")
	info := rig.Must(provider.UserInfo(ctx, oauth2.StaticTokenSource(token)))(t)
	rig.Equal(t, "email", info.Email, ada.Email)
	rig.Equal(t, "email_verified", info.EmailVerified, true)

	refresh := func(token *oauth2.Token) (*oauth2.Token, error) {
		return config.TokenSource(ctx, &oauth2.Token{RefreshToken: token.RefreshToken}).Token()
	}
	next := rig.Must(refresh(token))(t)
	verify(next)
	rig.Equal(t, "whether the refresh token rotated", next.RefreshToken != token.RefreshToken, true)

	s.Revoke(app, next.RefreshToken).Want(200)
	_, err := refresh(next)
	if refusal, ok := errors.AsType[*oauth2.RetrieveError](err); !ok || refusal.ErrorCode != "invalid_grant" {
		t.Fatalf("a revoked token gave %v", err)
	}
}

func TestClientLibrariesCompleteTheFlow(t *testing.T) { rig.OnBothLogs(t, wholeFlow) }

func TestClientLibrariesCompleteTheFlowUnderAPath(t *testing.T) {
	t.Parallel()
	wholeFlow(t, rig.Start(t, "GRANTLOG_ISSUER", "/sso/v1"))
}

func TestClientLibraryGetsATokenForItself(t *testing.T) {
	rig.OnBothLogs(t, func(t *testing.T, s *rig.Site) {
		app := s.App(func(a *domain.AppSettings) { a.GrantTypes = []string{"client_credentials"} })
		config := clientcredentials.Config{ClientID: app.ClientID, ClientSecret: app.Secret, TokenURL: s.Issuer + "/o/token"}
		token := rig.Must(config.Token(t.Context()))(t)
		rig.Equal(t, "sub", s.As(app, "/o/introspect", "token", token.AccessToken).Field("sub"), app.ClientID)
		rig.Equal(t, "the refresh token", token.RefreshToken, "")
	})
}

func TestChromiumReachesAnotherOriginAfterAllow(t *testing.T) {
	rig.OnBothLogs(t, func(t *testing.T, s *rig.Site) {
		shop := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			_, _ = w.Write([]byte("Back at the shop"))
		}))
		defer shop.Close()
		callback := strings.Replace(shop.URL, "127.0.0.1", "localhost", 1) + "/callback"
		app := s.App(func(a *domain.AppSettings) { a.RedirectURIs, a.URI = []string{callback}, "https://shop.example" })
		ada := s.User("ada")
		_, config := discover(t, s, app)

		b := browsertest.Open(t)
		b.Visit(config.AuthCodeURL("the-state", oauth2.S256ChallengeOption(rig.Verifier)))
		b.Screenshot("signin")
		b.Click("Create an account")
		b.Screenshot("signup")
		b.Click("Sign in")
		b.Fill("email", ada.Email)
		b.Fill("password", "not the password")
		b.Click("Sign in")
		b.Expect("The email address or the password is wrong.")
		b.Fill("password", ada.Password)
		b.Click("Sign in")
		b.Screenshot("consent")
		b.DarkMode(true)
		b.Screenshot("consent-dark")
		b.Click("Allow")
		b.Expect("Back at the shop")

		arrived := s.Request("GET", b.URL(), "").URL
		rig.Equal(t, "the callback", strings.Split(b.URL(), "?")[0], callback)
		rig.Must(config.Exchange(t.Context(), arrived.Query().Get("code"), oauth2.VerifierOption(rig.Verifier)))(t)
	})
}
