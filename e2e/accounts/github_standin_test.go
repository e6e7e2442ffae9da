package accounts_test

import (
	"crypto/rand"
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"sync"
	"testing"

	"github.com/grantlog/grantlog/e2e/rig"
)

const gitHubClientID, gitHubSecret = "our-client-id", "our-client-secret"

// octocat is an account at GitHub. Its address is private, so only /user/emails has it.
type octocat struct {
	id           int
	login, email string
}

// gitHub stands in for GitHub's web application flow, after its pages
// "Authorizing OAuth apps" and "Troubleshooting OAuth app access token request
// errors". It has never been compared with the real service.
type gitHub struct {
	*httptest.Server
	codes, tokens sync.Map
}

// approval is what a code or a token stands for.
type approval struct {
	octocat
	request url.Values
}

func startGitHub(t *testing.T) *gitHub {
	g, routes := &gitHub{}, http.NewServeMux()
	routes.HandleFunc("POST /login/oauth/access_token", g.exchange)
	routes.HandleFunc("GET /api/v3/user", g.api(func(a approval) any {
		return rig.Object{"id": a.id, "login": a.login, "name": nil, "email": nil, "avatar_url": "https://avatars.example/" + a.login}
	}))
	routes.HandleFunc("GET /api/v3/user/emails", g.api(func(a approval) any {
		if !strings.Contains(a.request.Get("scope"), "user:email") {
			return nil
		}
		return []rig.Object{{"email": "other@people.example", "primary": false, "verified": true}, {"email": a.email, "primary": true, "verified": true}}
	}))
	g.Server = httptest.NewServer(routes)
	t.Cleanup(g.Close)
	return g
}

func (g *gitHub) settings() []string {
	return []string{"GRANTLOG_GITHUB_CLIENT_ID", gitHubClientID, "GRANTLOG_GITHUB_CLIENT_SECRET", gitHubSecret,
		"GRANTLOG_GITHUB_URL", g.URL, "GRANTLOG_GITHUB_API_URL", g.URL + "/api/v3"}
}

// approve is someone's consent at GitHub. It returns the URL that sends them back.
func (g *gitHub) approve(t testing.TB, redirect rig.Reply, as octocat) string {
	t.Helper()
	target, code := redirect.Location(), rand.Text()
	request := target.Query()
	rig.Equal(t, "where the browser went", "http://"+target.Host+target.Path, g.URL+"/login/oauth/authorize")
	rig.Equal(t, "the client_id", request.Get("client_id"), gitHubClientID)
	g.codes.Store(code, approval{as, request})
	return request.Get("redirect_uri") + "?" + rig.Form("code", code, "state", request.Get("state")).Encode()
}

// exchange answers as a form, which is GitHub's default, and puts errors in the body.
func (g *gitHub) exchange(w http.ResponseWriter, r *http.Request) {
	token := "gho_" + rand.Text()
	answer := rig.Form("access_token", token, "scope", "user:email", "token_type", "bearer")
	switch approved, found := g.codes.LoadAndDelete(r.FormValue("code")); {
	case r.FormValue("client_id") != gitHubClientID || r.FormValue("client_secret") != gitHubSecret:
		answer = rig.Form("error", "incorrect_client_credentials")
	case !found:
		answer = rig.Form("error", "bad_verification_code")
	case r.FormValue("redirect_uri") != approved.(approval).request.Get("redirect_uri"):
		answer = rig.Form("error", "redirect_uri_mismatch")
	default:
		g.tokens.Store("Bearer "+token, approved)
	}
	w.Header().Set("Content-Type", "application/x-www-form-urlencoded; charset=utf-8")
	_, _ = w.Write([]byte(answer.Encode()))
}

func (g *gitHub) api(answer func(approval) any) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		approved, found := g.tokens.Load(r.Header.Get("Authorization"))
		if !found {
			http.Error(w, `{"message":"Bad credentials"}`, http.StatusUnauthorized)
			return
		}
		_ = json.NewEncoder(w).Encode(answer(approved.(approval)))
	}
}
