package oauth_test

import (
	"encoding/json"
	"fmt"
	"net/url"
	"strings"
	"testing"

	"github.com/grantlog/grantlog/e2e/rig"
)

const formType = "application/x-www-form-urlencoded"

func TestRequestsWorkAsClientsReallySendThem(t *testing.T) {
	rig.OnBothLogs(t, func(t *testing.T, s *rig.Site) {
		const id, secret = "shop/é+1 %", "s3cret+with %41/and:more="
		user, admin := s.User("ada"), s.Login(s.Staff("root", "admin"))
		imported := rig.Object{"client_name": "Shop", "redirect_uris": []string{rig.Callback}, "client_id": id, "client_secret": secret}
		s.API(admin, "POST", "/api/admin/apps", imported).Want(422, "printable ASCII")
		imported["client_id"] = strings.Replace(id, "é", "e", 1)
		s.API(admin, "POST", "/api/admin/apps", imported).Want(201)
		app := rig.App{App: rig.Must(s.Node.Core.FindApp(t.Context(), imported["client_id"].(string)))(t), Secret: secret}
		user.Email = "  ADA@People.example "
		ada := s.Agent()
		ada.SignIn(ada.Visit("/signin"), user).Want(200, "ada@people.example")

		exchange := func(pairs ...string) url.Values {
			code := ada.Code(app, "scope", "  openid  email openid ", "unknown", "ignored")
			return rig.Form(append(pairs, "grant_type", "authorization_code", "code", code, "redirect_uri", rig.Callback, "code_verifier", rig.Verifier)...)
		}
		asJSON := func(form url.Values) string {
			object := rig.Object{"unknown": []int{1}, "scope": nil}
			for name := range form {
				object[name] = form.Get(name)
			}
			return string(rig.Must(json.Marshal(object))(t))
		}
		inBody := []string{"client_id", app.ClientID, "client_secret", secret}
		var tokens rig.Tokens
		for _, c := range []struct{ contentType, authorization, body string }{
			{formType + "; charset=UTF-8", app.Basic(), exchange().Encode()},
			{formType, rig.Basic(app.ClientID, secret), exchange().Encode()},
			{formType, strings.Replace(app.Basic(), "Basic", "bASIC ", 1), exchange("client_id", app.ClientID).Encode()},
			{formType, app.Basic(), exchange().Encode() + "&client_secret=&scope=&x=1&x=2&grant_type=authorization_code"},
			{formType, "", exchange(inBody...).Encode()},
			{"Application/JSON; charset=utf-8", "", asJSON(exchange(inBody...))},
		} {
			reply := s.Do(s.Request("POST", "/o/token", c.body, "Content-Type", c.contentType, "Authorization", c.authorization))
			tokens = reply.Tokens()
			rig.Equal(t, "the scope and caching", tokens.Scope+" "+reply.Header.Get("Cache-Control"), "openid email no-store")
		}
		s.Get("/o/userinfo", "Authorization", "bEaReR "+tokens.Access).Want(200)
		s.PostForm("/o/userinfo", rig.Form("access_token", tokens.Access)).Want(200)
		ada.Do(s.Request("POST", "/o/authorization", rig.AuthorizationQuery(app, "scope", "openid"), "Content-Type", formType)).Want(303)
	})
}

func TestBadRequestsGetAClearRefusalAndAppendNothing(t *testing.T) {
	rig.OnBothLogs(t, func(t *testing.T, s *rig.Site) {
		app, admin := s.App(nil), s.Login(s.Staff("root", "admin"))
		before := len(s.Events())
		token := func(contentType, body string) rig.Reply {
			return s.Do(s.Request("POST", "/o/token", body, "Content-Type", contentType, "Authorization", app.Basic()))
		}
		numbered := func(format string) (items []string) {
			for i := range 101 {
				items = append(items, fmt.Sprintf(format, i))
			}
			return items
		}
		newUser := func(password string) rig.Reply {
			return s.API(admin, "POST", "/api/admin/users", rig.Object{"email": "new@people.example", "password": password})
		}

		token(formType, "").WantError(400, "invalid_request", "grant_type is required")
		token(formType, "grant_type=password").WantError(400, "unsupported_grant_type")
		token(formType, "grant_type=client_credentials").WantError(400, "unauthorized_client")
		token(formType, "grant_type=authorization_code&code=a&code=b").WantError(400, "invalid_request", "code was sent more than once")
		token(formType, "grant_type=authorization_code&code=%zz").WantError(400, "invalid_request", "code is not correctly")
		token(formType, "grant_type=refresh_token&client_id=other").WantError(400, "invalid_request", "client_id in the body differs")
		token("application/json", `{"grant_type": 1}`).WantError(400, "invalid_request", "grant_type must be a string")
		token("application/json", `{"grant_type":"a","grant_type":"b"}`).WantError(400, "invalid_request", "more than once")
		token("application/json", `[]`).WantError(400, "invalid_request", "one JSON object")
		token("text/xml", "<a/>").WantError(400, "invalid_request", "Content-Type")
		s.PostForm("/o/token", nil, "Authorization", "Basic !!").WantError(401, "invalid_client", "base64")
		s.Get("/o/token").WantError(405, "invalid_request", "POST")
		rig.Equal(t, "the challenge", s.Get("/o/userinfo").Want(401).Header.Get("WWW-Authenticate"), `Bearer realm="grantlog"`)

		token(formType, strings.Repeat("x", 64<<10+1)).Want(413, "64 KiB")
		s.Get("/o/authorization?x="+strings.Repeat("x", 16<<10)).Want(414, "16 KiB")
		s.Get("/o/certs", "X-Padding", strings.Repeat("x", 64<<10)).Want(431, "64 KiB")
		s.Do(s.Request("PUT", "/api/admin/apps/"+app.ClientID+"/logo", strings.Repeat("x", 256<<10+1), "Authorization", "Bearer "+admin)).Want(413, "256 KiB")
		s.Refresh(app, "token", "scope", strings.Join(numbered("scope%d"), " ")).WantError(400, "invalid_scope", "at most 100")
		s.API(admin, "POST", "/api/admin/apps", rig.Object{"client_name": "A", "redirect_uris": numbered("https://a.example/%d")}).Want(422, "at most 100")
		newUser("seven77").Want(422, "8 to 1024")
		newUser(strings.Repeat("é", 1025)).Want(422, "8 to 1024")

		rig.Equal(t, "the events", len(s.Events()), before)
		newUser(strings.Repeat("é", 1024)).Want(201)
	})
}

func TestNoFieldCarriesANULOrBadUTF8IntoTheLog(t *testing.T) {
	rig.OnBothLogs(t, func(t *testing.T, s *rig.Site) {
		app, user := s.App(nil), s.Staff("ada", "admin")
		ada, bearer := s.SignedIn(user), s.Login(user)
		for _, poison := range []struct{ inForm, inJSON string }{{"\x00", `\u0000`}, {"\xff\xc0", "\xff\xc0"}, {"\xed\xa0\x80", `\ud800`}} {
			poisonForms(t, s, ada, app, poison.inForm)
			poisonJSON(t, s, bearer, app, poison.inJSON)
		}
		s.Do(s.Request("POST", "/api/auth/login", fmt.Sprintf(`{"email":%q,"password":%q}`, user.Email, user.Password), "User-Agent", "bad \xff agent")).Want(200)

		s.Stop()
		s.DropReadModels()
		rebuilt := s.AddNode()
		rebuilt.WantLive(app, ada.On(rebuilt).Grant(app))
	})
}

func wantNoFailure(t *testing.T, field string, reply rig.Reply) {
	t.Helper()
	if reply.Status == 0 || reply.Status >= 500 {
		t.Errorf("with a bad %s, %s", field, reply)
	}
}

func poisonForms(t *testing.T, s *rig.Site, ada *rig.Agent, app rig.App, poison string) {
	for _, field := range strings.Fields("client_id redirect_uri response_type response_mode scope state nonce code_challenge code_challenge_method prompt max_age login_hint") {
		wantNoFailure(t, field, s.Agent().Authorize(app, field, "a"+poison))
		if reply := ada.Authorize(app, field, "a"+poison); reply.Status == 200 {
			wantNoFailure(t, field, ada.Press(reply, "Allow"))
		}
	}
	for _, field := range strings.Fields("grant_type code redirect_uri code_verifier client_id client_secret") {
		wantNoFailure(t, field, s.Exchange(app, ada.Code(app), field, "a"+poison))
	}
	wantNoFailure(t, "client_id", s.PostForm("/o/token", rig.Form("client_id", poison)))
	wantNoFailure(t, "token", s.Revoke(app, poison))
	wantNoFailure(t, "path", s.Get("/api/oauth/apps/"+url.PathEscape(poison)))
	for _, route := range []string{"/signin", "/signup", "/reset", "/link", "/consent"} {
		for _, field := range strings.Fields("email password name flow next token") {
			form := rig.Form("email", "x@people.example", "password", "short", "decision", "allow")
			form.Set(field, poison+form.Get(field))
			wantNoFailure(t, field, s.PostForm(route, form))
		}
	}
	for _, field := range []string{"name", "picture"} {
		ada.Press(ada.Visit("/account"), "Save profile", field, poison).Want(422)
	}
}

func poisonJSON(t *testing.T, s *rig.Site, bearer string, app rig.App, poison string) {
	const uri = "https://a.example/"
	for route, fields := range map[string]map[string]string{
		"/api/admin/users":  {"email": `"%snew@people.example"`, "name": `"%sA"`, "password": `"%slong enough"`},
		"/api/admin/scopes": {"name": `"%sorders"`, "description": `"%sOrders"`},
		"/api/admin/apps": {"client_name": `"%sA"`, "client_uri": `"` + uri + `%s"`, "logo_uri": `"` + uri + `%s"`, "webhook_url": `"http://127.0.0.1/%s"`,
			"redirect_uris": `["` + uri + `%s"]`, "scope": `"openid%s"`, "client_secret": `"long enough%s"`, "application_type": `"web%s"`},
		"/api/admin/apps/" + app.ClientID + "/approve": {"reason": `"%s"`},
	} {
		for poisoned := range fields {
			var members []string
			for name, value := range fields {
				members = append(members, fmt.Sprintf(`%q:`+value, name, map[bool]string{true: poison}[name == poisoned]))
			}
			wantNoFailure(t, poisoned, s.Do(s.Request("POST", route, "{"+strings.Join(members, ",")+"}", "Authorization", "Bearer "+bearer)))
		}
	}
}

func TestTheEleventhWrongPasswordIsThrottled(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	user := s.User("ada")
	for range 10 {
		s.API("", "POST", "/api/auth/login", rig.Object{"email": user.Email, "password": "a wrong guess"}).Want(401)
	}
	refused := s.API("", "POST", "/api/auth/login", rig.Object{"email": user.Email, "password": user.Password}).Want(429, "failed sign-ins")
	if refused.Header.Get("Retry-After") == "" {
		t.Error("want a Retry-After")
	}
	rig.Equal(t, "SignInFailed events", s.Count("SignInFailed"), 10)
}
