package dialects_test

import (
	"fmt"
	"net/url"
	"testing"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/e2e/rig"
)

func TestElixpo(t *testing.T) {
	t.Parallel()
	const token = "/api/auth/token"
	s := rig.Start(t)
	app, browser := presetApp(s, "elixpo"), s.SignedIn(s.User("ada"))
	ask := func(app rig.App, pairs ...string) url.Values {
		return allow(browser, "/oauth/authorize", append([]string{"client_id", app.ClientID, "redirect_uri", rig.Callback, "state", "s"}, pairs...)...)
	}
	grant := func(app rig.App, pairs ...string) rig.Tokens {
		return s.As(app, token, "grant_type", "authorization_code", "code", ask(app, pairs...).Get("code"), "redirect_uri", rig.Callback).Tokens()
	}
	refresh := func(app rig.App, tokens rig.Tokens) rig.Reply {
		return s.API("", "POST", token, rig.Object{"grant_type": "refresh_token", "refresh_token": tokens.Refresh, "client_id": app.ClientID})
	}

	// Consent that the standard route got does not cover a refresh token.
	browser.Code(app, "scope", "openid profile email")
	browser.Visit("/oauth/authorize?"+rig.AuthorizationQuery(app, "scope", "")).Want(200, "Keep this access while you are away")
	tokens := grant(app)
	rig.Equal(t, "scope and lifetime", fmt.Sprint(tokens.Scope, " ", tokens.ExpiresIn), "openid profile email 900")
	browser.Visit("/oauth/authorize?" + rig.AuthorizationQuery(app, "scope", "")).Location()

	me := s.API(tokens.Access, "GET", "/api/auth/me", nil)
	wantMembers(t, me, "displayName email emailVerified id provider")
	rig.Equal(t, "provider", me.Field("provider"), "email")
	wantMembers(t, s.API(grant(app, "scope", "openid").Access, "GET", "/api/auth/me", nil), "id provider")

	next := refresh(app, tokens).Tokens()
	rig.Equal(t, "the lifetime after a refresh", next.ExpiresIn, 900)
	rig.Equal(t, "the lifetime on the standard route", s.Refresh(app, next.Refresh).Tokens().ExpiresIn, 900)
	refresh(app, tokens).WantError(400, "invalid_grant")

	for _, name := range []string{"state", "redirect_uri"} {
		rig.Equal(t, "the error", ask(app, name, "").Get("error_description"), name+" is required on this route")
	}
	plain := s.App(nil)
	refresh(plain, grant(plain)).WantError(401, "invalid_client", "refresh_without_secret")
	codeOnly := s.App(func(a *domain.AppSettings) { a.GrantTypes, a.AccessTokenSeconds = []string{domain.GrantCode}, 60 })
	brief := grant(codeOnly)
	rig.Equal(t, "refresh token and lifetime, where the app decides", fmt.Sprint(brief.Refresh, brief.ExpiresIn), "60")
}
