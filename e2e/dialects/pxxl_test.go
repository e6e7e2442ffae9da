package dialects_test

import (
	"strings"
	"testing"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/e2e/rig"
)

func TestPxxl(t *testing.T) {
	t.Parallel()
	const authorize, token, userinfo = "/auth/oauth/authorize", "/api/v3/auth/oauth/token", "/api/v3/auth/oauth/userinfo"
	s := rig.Start(t)
	app, ada := presetApp(s, "pxxl"), s.User("ada")
	browser := s.SignedIn(ada)
	exchange := func(code string) rig.Reply {
		return s.API("", "POST", token, rig.Object{"grant_type": "authorization_code", "code": code, "client_id": app.ClientID, "client_secret": app.Secret})
	}

	answer := allow(browser, authorize, "client_id", app.ClientID, "state", "a b")
	rig.Equal(t, "state", answer.Get("state"), "a b")
	reply := exchange(answer.Get("code"))
	wantMembers(t, reply, "access_token expires_in scope token_type")
	user := s.API(reply.Field("access_token"), "GET", userinfo, nil)
	wantMembers(t, user, "email emailVerified key name sub")
	rig.Equal(t, "sub", user.Field("sub"), ada.ID.String())
	narrow := exchange(allow(browser, authorize, "client_id", app.ClientID, "scope", "profile").Get("code")).Tokens()
	wantMembers(t, s.API(narrow.Access, "GET", userinfo, nil), "name sub")

	exchange(answer.Get("code")).WantError(400, "bad_verification_code", "already used")
	exchange("code_nonsense").WantError(400, "bad_verification_code")
	s.API(reply.Field("access_token"), "GET", userinfo, nil).WantError(401, "invalid_token")
	s.As(app, token, "grant_type", "refresh_token", "refresh_token", "nonsense").WantError(400, "invalid_grant")
	s.PostForm(token, rig.Form("grant_type", "authorization_code", "code", "x", "client_id", "nobody")).WantError(401, "invalid_client")
	rig.Equal(t, "the error", allow(browser, authorize, "client_id", app.ClientID, "scope", "openid").Get("error"), "invalid_scope")
	browser.Visit(authorize + "?response_type=code&client_id=nobody").Want(400)

	stray := authorize + "?" + rig.Form("response_type", "code", "client_id", app.ClientID, "redirect_uri", "https://thief.example/", "state", "s").Encode()
	if to := s.Get(stray).Location().String(); !strings.HasPrefix(to, rig.Callback+"?error=invalid_redirect_uri&") || !strings.Contains(to, "&state=s&") {
		t.Errorf("a stray redirect_uri led to %s", to)
	}
	rig.Must(s.Node.Apps.ReviewApp(t.Context(), domain.Operator, app.App, domain.Suspended, ""))(t)
	s.Get(stray).Want(403)

	receiver := s.Receiver(nil)
	s.API(s.Login(s.Staff("boss", domain.Admin)), "POST", "/api/v3/auth/oauth/apps/"+receiver.ClientID+"/test-webhook", nil).Want(202, "oauth.test")
	receiver.Await(1)
}
