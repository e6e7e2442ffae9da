package portal

import (
	"crypto/sha256"
	"encoding/base64"
	"slices"
	"strings"

	"github.com/grantlog/grantlog/api/dialect"
	"github.com/grantlog/grantlog/api/wire"
	"github.com/grantlog/grantlog/domain"
)

// quickstart is the requests that this app can make, with its own values.
type quickstart struct {
	URL, RedirectURI string
	Steps            []step
}

// step is a shell command. Secrets come from Variables, so the page holds none.
type step struct {
	ID, Title, Hint, Command string
	Variables                []string
}

func (a appVisit) showQuickstart() error {
	// The verifier must outlast a reload, and be known to nobody else.
	verifier := digest("quickstart " + a.app.ID.String() + a.Cookies.FormToken(a.Login))
	return a.render("app_quickstart", quickstartTab, data{"Quickstart": quickstartFor(a.Site, a.Dialects.Of(a.app.AppSettings), a.app, a.catalogue, verifier)})
}

func quickstartFor(site wire.Site, d dialect.Dialect, app domain.App, catalogue domain.Catalogue, verifier string) (q quickstart) {
	can := func(grant string) bool { return slices.Contains(app.GrantTypes, grant) }
	usable := slices.DeleteFunc(slices.Clone(app.Scopes), func(name string) bool {
		scope, _ := catalogue.Find(name)
		return scope.Deprecated || name == domain.ScopeOffline && !can(domain.GrantRefresh)
	})
	token := func(s step, arguments ...string) {
		arguments = append(arguments, formValue("client_id", app.ClientID))
		if app.UsesSecret() {
			arguments, s.Variables = append(arguments, formVariable("client_secret")), append(s.Variables, "CLIENT_SECRET")
		}
		s.Command = curl(site.URL(d.TokenRoute), arguments...)
		q.Steps = append(q.Steps, s)
	}
	if can(domain.GrantCode) {
		scopes := usable.Without(domain.ScopeAdmin)
		q.RedirectURI, _ = app.Redirect("") // An app with this grant has one.
		q.URL = wire.WithQuery(site.URL(d.AuthorizeRoute), "response_type", "code", "client_id", app.ClientID, "redirect_uri", q.RedirectURI,
			"scope", scopes.String(), "state", "quickstart", "code_challenge", digest(verifier), "code_challenge_method", "S256")
		token(step{ID: "exchange", Title: "Exchange the code for tokens", Hint: "A code works once.", Variables: []string{"CODE"}},
			formValue("grant_type", domain.GrantCode), formVariable("code"), formValue("redirect_uri", q.RedirectURI), formValue("code_verifier", verifier))
		if scopes.Has(domain.ScopeOpenID) || d.UserRoute != dialect.Standard.UserRoute {
			q.Steps = append(q.Steps, step{ID: "userinfo", Title: "Ask who signed in", Hint: "You get the claims that the scopes cover.",
				Variables: []string{"ACCESS_TOKEN"}, Command: curl(site.URL(d.UserRoute), `--header "Authorization: Bearer $ACCESS_TOKEN"`)})
		}
		if scopes.Has(domain.ScopeOffline) || d.Conventions.AlwaysOffline && can(domain.GrantRefresh) {
			token(step{ID: "refresh", Title: "Refresh", Hint: "Keep the new refresh token: using the old one again ends the grant.", Variables: []string{"REFRESH_TOKEN"}},
				formValue("grant_type", domain.GrantRefresh), formVariable("refresh_token"))
		}
	}
	if can(domain.GrantClientCredentials) {
		token(step{ID: "client-credentials", Title: "Get a token for the app itself", Hint: "No user is involved."},
			formValue("grant_type", domain.GrantClientCredentials), formValue("scope", usable.Without(domain.ScopeOpenID, domain.ScopeOffline).String()))
	}
	return q
}

// digest is also PKCE's S256 (RFC 7636 §4.2).
func digest(text string) string {
	sum := sha256.Sum256([]byte(text))
	return base64.RawURLEncoding.EncodeToString(sum[:])
}

func curl(url string, arguments ...string) string {
	return strings.Join(append([]string{"curl " + shellQuote(url)}, arguments...), " \\\n  ")
}

func formValue(name, value string) string { return "--data-urlencode " + shellQuote(name+"="+value) }

func formVariable(name string) string {
	return `--data-urlencode "` + name + "=$" + strings.ToUpper(name) + `"`
}

// shellQuote keeps a developer's text from running in the shell of whoever pastes it.
func shellQuote(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }
