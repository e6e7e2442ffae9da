package dialects_test

import (
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/e2e/rig"
)

const (
	buddoAuthorize = "/api/oauth/authorize"
	buddoToken     = "/api/oauth/token"
	sessionStatus  = "/api/external/session/status"
)

// buddo is an app with Buddo's preset, and a user with a login token.
type buddo struct {
	*rig.Site
	app   rig.App
	user  rig.User
	login string
}

func newBuddo(t *testing.T) buddo {
	t.Parallel()
	s := rig.Start(t)
	ada := s.User("ada")
	return buddo{s, presetApp(s, "buddo", "deploy:manage"), ada, s.Login(ada)}
}

func (b buddo) query(pairs ...string) string {
	return rig.AuthorizationQuery(b.app, append([]string{"scope", "profile:read"}, pairs...)...)
}

func (b buddo) ask(pairs ...string) rig.Reply {
	return b.API(b.login, "GET", buddoAuthorize+"?"+b.query(pairs...), nil)
}

func (b buddo) decide(decision string, pairs ...string) url.Values {
	return b.PostForm(buddoAuthorize, rig.Must(url.ParseQuery(b.query(append(pairs, "decision", decision)...)))(b.T), "Authorization", "Bearer "+b.login).Location().Query()
}

func (b buddo) exchange(pairs ...string) rig.Reply {
	return b.API("", "POST", buddoToken, rig.Object{"grant_type": "authorization_code", "code": b.decide("allow", pairs...).Get("code"),
		"client_id": b.app.ClientID, "redirect_uri": rig.Callback, "code_verifier": rig.Verifier})
}

func (b buddo) verify(token string) rig.Reply {
	return b.API("", "POST", "/api/oauth/token/verify", rig.Object{"token": token}).Want(200)
}

func TestBuddoAuthorizesWithALoginToken(t *testing.T) {
	b := newBuddo(t)
	question := b.ask("decision", "allow").Want(200)
	rig.Equal(t, "the question", question.Field("consent_required")+question.Field("app", "client_name")+question.Field("scopes"), "trueShop[profile:read offline_access]")
	rig.Equal(t, "the error", b.decide("deny").Get("error"), "access_denied")
	reply := b.exchange()
	wantMembers(t, reply, "access_token expires_in refresh_token scope session_token session_token_expires_at token_type")
	rig.Equal(t, "scope", reply.Field("scope"), "profile:read")
	b.Exchange(b.app, b.ask().Location().Query().Get("code"), "code_verifier", "").Tokens()
	wantMembers(t, b.As(b.app, buddoToken, "grant_type", "refresh_token", "refresh_token", reply.Field("refresh_token")), "access_token expires_in refresh_token scope token_type")

	for _, c := range []struct {
		status int
		pairs  []string
	}{
		{400, []string{"response_type", "token"}}, {400, []string{"client_id", "nobody"}}, {400, []string{"redirect_uri", "https://thief.example/"}},
		{400, []string{"scope", "points:spend"}}, {400, []string{"code_challenge_method", "plain"}},
		{422, []string{"response_type", ""}}, {422, []string{"client_id", ""}}, {422, []string{"code_challenge", "", "code_challenge_method", ""}},
		{422, []string{"code_challenge", "short"}}, {422, []string{"code_challenge_method", ""}}, {401, []string{"prompt", "login"}},
	} {
		b.ask(c.pairs...).Want(c.status, `"error"`)
	}
	b.Do(b.Request("POST", buddoAuthorize, "{broken", "Authorization", "Bearer "+b.login, "Content-Type", "application/json")).WantError(422, "invalid_request", "one JSON object")
	b.Get(buddoAuthorize+"?"+b.query()).Want(401, `"error"`)
	for _, token := range []string{reply.Field("access_token"), reply.Field("session_token"), reply.Field("refresh_token")} {
		b.API(token, "GET", buddoAuthorize+"?"+b.query(), nil).Want(401, "not a login token")
	}
	b.PostForm(buddoToken, rig.Form("grant_type", "authorization_code", "code", "x", "client_id", "nobody")).WantError(400, "invalid_client")
	b.PostForm(buddoToken, rig.Form("grant_type", "authorization_code", "code", "x", "client_id", b.app.ClientID, "client_secret", "wrong")).WantError(401, "invalid_client")
	rig.Must(b.Node.Apps.ReviewApp(t.Context(), domain.Operator, b.app.App, domain.Suspended, ""))(t)
	b.ask().Want(403, "suspended")
}

func TestBuddoAuthorizesInABrowser(t *testing.T) {
	b := newBuddo(t)
	browser := b.Agent()
	signIn := browser.Do(b.Request("GET", buddoAuthorize+"?"+b.query(), "", "Accept", "text/html,*/*")).Want(401, "to continue to Shop")
	screen := browser.SignIn(signIn, b.user).Want(200, "See your name and email address")

	forged := browser.Do(b.Request("POST", buddoAuthorize, b.query("decision", "allow"), "Content-Type", "application/x-www-form-urlencoded"))
	rig.Equal(t, "where a cookie's decision leads", forged.Location().Path, "/consent")
	rig.Equal(t, "consents", b.Count("ConsentGranted"), 0)
	b.Exchange(b.app, browser.Press(screen, "Allow").Location().Query().Get("code")).Tokens()
}

func TestBuddoSessions(t *testing.T) {
	b := newBuddo(t)
	reply := b.exchange()
	access, session := reply.Field("access_token"), reply.Field("session_token")
	wantMembers(t, b.API(access, "GET", "/api/external/user", nil), "email id name")
	rig.Equal(t, "the session's end", b.API(session, "GET", sessionStatus, nil).Want(200).Field("expires_at"), reply.Field("session_token_expires_at"))
	b.API(access, "GET", sessionStatus, nil).Want(200, `"active":true`)
	live := b.verify(access)
	wantMembers(t, live, "active app_id expires_at scopes user_id")
	rig.Equal(t, "the ids", live.Field("user_id")+live.Field("app_id"), b.user.ID.String()+b.app.ID.String())

	for _, route := range []string{"/api/external/user", "/api/external/ads/serve", "/o/userinfo", "/api/auth/me", "/api/v3/auth/oauth/userinfo", "/api/user", "/api/admin/users"} {
		b.API(session, "GET", route, nil).Want(401)
	}
	b.Refresh(b.app, session).WantError(400, "invalid_grant")
	rig.Equal(t, "whether a session token is active", b.Active(b.app, session), false)
	for _, token := range []string{session, b.login, reply.Field("refresh_token"), ""} {
		rig.Equal(t, "the reason", b.verify(token).Field("reason"), "invalid")
	}

	other := b.exchange()
	b.API(session, "POST", "/api/external/session/end", nil).Want(200)
	b.API(session, "GET", sessionStatus, nil).Want(401)
	rig.Equal(t, "the reason", b.verify(access).Field("reason"), "revoked")
	b.WantDead(b.app, reply.Tokens())
	b.Clock.Advance(15 * time.Minute)
	b.API(other.Field("session_token"), "GET", sessionStatus, nil).Want(401, "expired")
	b.API(other.Field("access_token"), "GET", sessionStatus, nil).Want(200)
	b.Clock.Advance(time.Hour)
	rig.Equal(t, "the reason", b.verify(other.Field("access_token")).Field("reason"), "expired")
}

func TestBuddoChecksScopesWithNoUpstream(t *testing.T) {
	b := newBuddo(t)
	token := b.exchange("scope", "points:read deploy:manage").Tokens().Access
	for route, status := range map[string]int{
		"GET /api/external/points": 501, "DELETE /api/deploy/apps/1": 501, "GET /api/external/user": 401, "GET " + sessionStatus: 401,
		"POST /api/external/points/spend": 401, "POST /api/external/points/transfer": 401, "GET /api/external/app/balance": 401,
		"GET /api/operator/apps": 401, "GET /api/external/ads/serve": 401, "POST /api/external/ads/event": 401, "POST /api/external/points/award": 404,
	} {
		method, path, _ := strings.Cut(route, " ")
		b.API(token, method, path, nil).Want(status, map[int]string{501: "no upstream", 401: "insufficient_scope"}[status])
	}
	b.Get("/api/external/points").WantError(401, "invalid_token")
	b.UserInfo(token).WantError(403, "insufficient_scope")
}
