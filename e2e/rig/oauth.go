package rig

import (
	"net/http"
	"slices"

	"golang.org/x/oauth2"
)

// Verifier is the PKCE verifier of every request that AuthorizationQuery makes.
const Verifier = "a-verifier-that-is-at-least-43-characters-long"

// AuthorizationQuery is an ordinary request for a refresh token, changed by pairs as in Form.
func AuthorizationQuery(app App, pairs ...string) string {
	return Form(slices.Concat([]string{
		"response_type", "code", "client_id", app.ClientID, "redirect_uri", app.RedirectURIs[0], "scope", "openid email offline_access",
		"state", "some-state", "code_challenge", oauth2.S256ChallengeFromVerifier(Verifier), "code_challenge_method", "S256",
	}, pairs)...).Encode()
}

// Authorize opens the authorization endpoint, and stops at a page or at the redirect to the app.
func (a *Agent) Authorize(app App, pairs ...string) Reply {
	a.T.Helper()
	return a.Visit("/o/authorization?" + AuthorizationQuery(app, pairs...))
}

// Code authorizes the app, pressing Allow if asked.
func (a *Agent) Code(app App, pairs ...string) string {
	a.T.Helper()
	reply := a.Authorize(app, pairs...)
	if reply.Status == http.StatusOK {
		reply = a.Press(reply, "Allow")
	}
	code := reply.Location().Query().Get("code")
	if code == "" {
		a.T.Fatalf("want a code, but %s", reply)
	}
	return code
}

// Grant runs the whole code flow.
func (a *Agent) Grant(app App, pairs ...string) Tokens {
	a.T.Helper()
	return a.Exchange(app, a.Code(app, pairs...)).Tokens()
}

// As posts a form as the app.
func (s *Site) As(app App, route string, pairs ...string) Reply {
	s.T.Helper()
	if app.Public() {
		return s.PostForm(route, Form(append([]string{"client_id", app.ClientID}, pairs...)...))
	}
	return s.PostForm(route, Form(pairs...), "Authorization", app.Basic())
}

// Exchange trades a code from Code. Pairs change the request as in Form.
func (s *Site) Exchange(app App, code string, pairs ...string) Reply {
	s.T.Helper()
	ordinary := []string{"grant_type", "authorization_code", "code", code, "redirect_uri", app.RedirectURIs[0], "code_verifier", Verifier}
	return s.As(app, "/o/token", append(ordinary, pairs...)...)
}

// Refresh trades a refresh token.
func (s *Site) Refresh(app App, token string, pairs ...string) Reply {
	s.T.Helper()
	return s.As(app, "/o/token", append([]string{"grant_type", "refresh_token", "refresh_token", token}, pairs...)...)
}

// Revoke calls the revocation endpoint.
func (s *Site) Revoke(app App, token string) Reply {
	s.T.Helper()
	return s.As(app, "/o/revoke", "token", token)
}

// Active introspects a token. It ends the test unless the answer is a verdict.
func (s *Site) Active(app App, token string) bool {
	s.T.Helper()
	return s.As(app, "/o/introspect", "token", token).Want(http.StatusOK, `"active"`).Field("active") == "true"
}

// UserInfo calls the userinfo endpoint.
func (s *Site) UserInfo(token string) Reply {
	s.T.Helper()
	return s.Get("/o/userinfo", "Authorization", "Bearer "+token)
}

// Tokens is a token response.
type Tokens struct {
	Access    string `json:"access_token"`
	Refresh   string `json:"refresh_token"`
	ID        string `json:"id_token"`
	Scope     string `json:"scope"`
	ExpiresIn int    `json:"expires_in"`
}

// Tokens ends the test unless the reply is a token response.
func (r Reply) Tokens() (tokens Tokens) {
	r.t.Helper()
	r.Want(http.StatusOK, "access_token").Into(&tokens)
	return tokens
}

// WantLive ends the test unless the server accepts both tokens.
func (s *Site) WantLive(app App, tokens Tokens) {
	s.T.Helper()
	Equal(s.T, "whether the access token is active", s.Active(app, tokens.Access), true)
	if tokens.Refresh != "" {
		Equal(s.T, "whether the refresh token is active", s.Active(app, tokens.Refresh), true)
	}
}

// WantDead ends the test unless every endpoint refuses the tokens.
func (s *Site) WantDead(app App, tokens Tokens) {
	s.T.Helper()
	s.UserInfo(tokens.Access).WantError(http.StatusUnauthorized, "invalid_token")
	Equal(s.T, "whether the access token is active", s.Active(app, tokens.Access), false)
	if tokens.Refresh != "" {
		Equal(s.T, "whether the refresh token is active", s.Active(app, tokens.Refresh), false)
		s.Refresh(app, tokens.Refresh).WantError(http.StatusBadRequest, "invalid_grant")
	}
}
