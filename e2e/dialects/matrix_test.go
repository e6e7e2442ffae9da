package dialects_test

import (
	"strings"
	"testing"

	"github.com/grantlog/grantlog/api/dialect"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/e2e/rig"
)

// anyRoute is a request that meets every authorization route's conventions.
func anyRoute(d dialect.Dialect, app rig.App, pairs ...string) string {
	return d.AuthorizeRoute + "?" + rig.AuthorizationQuery(app, pairs...)
}

func TestNoPairingOfRoutesSkipsAProof(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	browser := s.SignedIn(s.User("ada"))
	const secret, verifier = "client_secret", "code_verifier"
	for _, waivers := range []domain.Waivers{{}, {PKCEReplacesSecret: true}, {SecretReplacesPKCE: true}, {PKCEReplacesSecret: true, SecretReplacesPKCE: true, RefreshWithoutSecret: true}} {
		app := s.App(func(a *domain.AppSettings) { a.Waivers = waivers })
		browser.Code(app)
		for _, c := range []struct {
			change []string
			works  bool
			names  string
		}{
			{nil, true, ""},
			{[]string{secret, ""}, waivers.PKCEReplacesSecret, "pkce_replaces_secret"},
			{[]string{verifier, ""}, waivers.SecretReplacesPKCE, "secret_replaces_pkce"},
			{[]string{secret, "", verifier, ""}, false, "client secret"},
			{[]string{secret, "wrong"}, false, "secret is wrong"},
			{[]string{verifier, strings.Repeat("x", 43)}, false, "code_verifier"},
			{[]string{"redirect_uri", rig.Callback + "/"}, false, "redirect_uri"},
			{[]string{"redirect_uri", ""}, false, "redirect_uri"},
		} {
			for _, from := range dialect.All {
				for _, to := range dialect.All {
					code := browser.Visit(anyRoute(from, app)).Location().Query().Get("code")
					reply := s.PostForm(to.TokenRoute, rig.Form(append([]string{"grant_type", "authorization_code", "code", code, "client_id", app.ClientID,
						secret, app.Secret, verifier, rig.Verifier, "redirect_uri", rig.Callback}, c.change...)...))
					if (reply.Status == 200) != c.works || !c.works && !strings.Contains(reply.Body, c.names) {
						t.Fatalf("%s to %s with %+v and %q: %s", from.Name, to.Name, waivers, c.change, reply)
					}
				}
			}
		}
		for _, to := range dialect.All {
			bare := func(pairs ...string) rig.Reply {
				return s.PostForm(to.TokenRoute, rig.Form(append(pairs, "client_id", app.ClientID)...))
			}
			refreshed := bare("grant_type", "refresh_token", "refresh_token", browser.Grant(app).Refresh)
			rig.Equal(t, "whether a refresh needs no secret on "+to.Name, refreshed.Status == 200, waivers.RefreshWithoutSecret)
			bare("grant_type", "client_credentials").WantError(401, "invalid_client")

			// A verifier proves nothing about a code that had no challenge, and the attempt does not spend it.
			code := browser.Code(app, "code_challenge", "", "code_challenge_method", "")
			bare("grant_type", "authorization_code", "code", code, "redirect_uri", rig.Callback, verifier, rig.Verifier).WantError(401, "invalid_client")
			s.Exchange(app, code, verifier, "").Tokens()
		}
		s.PostForm("/o/revoke", rig.Form("client_id", app.ClientID, "token", "x", "grant_type", "refresh_token")).WantError(401, "invalid_client")
	}
}

func TestNoRouteSkipsConsentApprovalOrTheRedirectCheck(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	browser, app, stopped := s.SignedIn(s.User("ada")), s.App(nil), s.App(nil)
	public := s.App(func(a *domain.AppSettings) { a.AuthMethod = domain.AuthNone })
	browser.Code(public)
	code := browser.Code(stopped)
	rig.Must(s.Node.Apps.ReviewApp(t.Context(), domain.Operator, stopped.App, domain.Suspended, ""))(t)
	issued := s.Count("CodeIssued")
	for _, d := range dialect.All {
		browser.Visit(anyRoute(d, app, "decision", "allow")).Want(200, "Allow", "Deny")
		browser.Visit(anyRoute(d, stopped)).Want(403)
		s.As(stopped, d.TokenRoute, "grant_type", "authorization_code", "code", code, "redirect_uri", rig.Callback, "code_verifier", rig.Verifier).WantError(400, "unauthorized_client")
		browser.Visit(anyRoute(d, public, "code_challenge", "", "code_challenge_method", ""))
		if reply := browser.Visit(anyRoute(d, public, "redirect_uri", "https://thief.example/")); strings.Contains(reply.Header.Get("Location"), "thief") {
			t.Errorf("%s redirects to a URI that is not registered", d.Name)
		}
		rig.Equal(t, "codes issued after trying "+d.Name, s.Count("CodeIssued"), issued)
	}
}
