package dialects_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/e2e/rig"
)

func TestPixelmerge(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	app, browser := presetApp(s, "pixelmerge"), s.SignedIn(s.User("ada"))
	tokenURL := func(pairs ...string) string {
		code := allow(browser, "/oauth2/connect", "client_id", app.ClientID, "scope", "openid profile").Get("code")
		return "/oauth2/access_token?" + rig.Form(append([]string{"grant_type", "authorization_code", "code", code, "client_id", app.ClientID, "client_secret", app.Secret}, pairs...)...).Encode()
	}

	info := s.Get("/api/info").Want(200, "points:read")
	rig.Equal(t, "the first scope", info.Field("scopes", 0, "name")+": "+info.Field("scopes", 0, "description"), "openid: Confirm who you are")
	rig.Equal(t, "whether a deprecated scope is listed", strings.Contains(info.Body, "points:award"), false)

	route := tokenURL()
	s.Do(s.Request("HEAD", route, "")).Want(405)
	s.UserInfo(s.Get(route).Tokens().Access).Want(200, "Person ada")
	s.Get(route).WantError(400, "invalid_grant")
	s.PostForm(tokenURL(), nil).Tokens()
	s.PostForm(tokenURL("client_secret", ""), rig.Form("client_secret", app.Secret)).Tokens()
	s.PostForm(tokenURL(), rig.Form("code", "another")).WantError(400, "invalid_request", "code was sent more than once")
	s.PostForm(strings.Replace(tokenURL(), "/oauth2/access_token", "/o/token", 1), nil).WantError(401, "invalid_client")

	// The rig holds the server's output to the same list of secrets.
	const wrong = "a-wrong-secret-in-the-query"
	s.Secret(wrong)
	s.Get(tokenURL("client_secret", wrong)).WantError(401, "invalid_client")
	s.Get(tokenURL("redirect_uri", "https://shop.example/?client_secret="+app.Secret)).WantError(400, "invalid_grant")
	stored := fmt.Sprint(rig.Must(s.Node.Failures.Requests(t.Context(), domain.Operator, app.App))(t))
	for _, record := range rig.Must(s.RawLog(t).ReadAll(t.Context(), 0, 1000))(t) {
		stored += string(record.Data) + string(record.Metadata)
	}
	if leaked := s.Leaks(stored); len(leaked) > 0 {
		t.Errorf("the log or the failed requests hold %q", leaked)
	}
}
