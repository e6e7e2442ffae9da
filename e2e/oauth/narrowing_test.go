package oauth_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/audit"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/e2e/rig"
	"github.com/grantlog/grantlog/internal/seq"
)

const ordersAPI, billingAPI = "https://orders.example", "https://billing.example"

// narrowing is an app with every grant type, a signed-in user, and a guarded service that needs email.
type narrowing struct {
	*rig.Site
	app     rig.App
	user    rig.User
	browser *rig.Agent
	admin   string
}

func newNarrowing(t *testing.T, settings ...string) narrowing {
	t.Parallel()
	routes := rig.File(t, fmt.Sprintf("routes:\n  - {path: /mail, scope: email}\n  - {path: /own, scope: email, caller: app}\n  - {path: /any, scope: openid}\n  - {path: /billing, scope: email, audience: %q}\n", billingAPI))
	n := narrowing{Site: rig.Start(t, append(settings, "GRANTLOG_GUARD_FILE", routes)...)}
	n.user, n.admin = n.User("ada"), n.Login(n.Staff("root", domain.Admin))
	n.browser = n.SignedIn(n.user)
	n.app = n.App(func(a *domain.AppSettings) { a.GrantTypes, a.RefreshGraceSeconds = domain.GrantTypes, 60 })
	return n
}

func (n narrowing) set(name string, value any) {
	n.API(n.admin, "PATCH", "/api/admin/apps/"+n.app.ClientID, rig.Object{name: value}).Want(200)
}

func (n narrowing) guard(path, token string) rig.Reply {
	return n.Get("/o/check", "Authorization", "Bearer "+token, "X-Forwarded-Method", "GET", "X-Forwarded-Uri", path)
}

func (n narrowing) introspect(token string) rig.Reply {
	return n.As(n.app, "/o/introspect", "token", token).Want(200)
}

func (n narrowing) ownToken() string {
	return n.As(n.app, "/o/token", "grant_type", "client_credentials").Tokens().Access
}

// approvedDevice returns the poll of a device whose user has said yes.
func (n narrowing) approvedDevice() func() rig.Reply {
	begun := n.As(n.app, n.Get("/.well-known/openid-configuration").Field("device_authorization_endpoint"), "scope", "openid email").Want(200)
	page := n.browser.Visit(begun.Field("verification_uri_complete"))
	if !strings.Contains(page.Text(), "Allow") {
		page = n.browser.Press(page, "Continue")
	}
	n.browser.Press(page, "Allow").Want(200)
	return func() rig.Reply {
		return n.As(n.app, "/o/token", "grant_type", domain.GrantDevice, "device_code", begun.Field("device_code"))
	}
}

// instant is a time between the events so far and the next.
func (n narrowing) instant() time.Time {
	n.Clock.Advance(2 * time.Millisecond)
	defer n.Clock.Advance(2 * time.Millisecond)
	return n.Clock.Now()
}

// audited is the scopes that the trail says the app had of the user during a span.
func (n narrowing) audited(since, until time.Time) string {
	found, _, err := n.Node.Audit.Access(n.T.Context(), audit.Filter{User: n.user.ID, Since: since, Until: until}, uuid.Nil, 10)
	rig.Check(n.T, err)
	reaches := rig.Must(seq.Collect(found))(n.T)
	if len(reaches) == 0 {
		return "no access"
	}
	return strings.Join(reaches[0].Scopes, " ")
}

func (n narrowing) auditedNow() string {
	now := n.instant()
	return n.audited(now, now)
}

func (n narrowing) story(token string) string {
	var types []string
	for _, event := range n.Story(token).Events {
		types = append(types, event.Type)
	}
	return strings.Join(types[2:], " ")
}

func TestARemovedScopeIsGoneEverywhere(t *testing.T) {
	for _, format := range []string{"1", "2"} {
		t.Run("format "+format, func(t *testing.T) {
			const all, rest = "openid email offline_access", "openid offline_access"
			n := newNarrowing(t, rig.LogFormat, format)
			tokens, code, poll, own := n.browser.Grant(n.app), n.browser.Code(n.app), n.approvedDevice(), n.ownToken()
			n.guard("/mail", tokens.Access).Want(200)
			n.guard("/own", own).Want(200)
			before := n.instant()
			n.set("scope", "openid profile offline_access")

			n.guard("/mail", tokens.Access).WantError(403, "insufficient_scope")
			n.guard("/own", own).WantError(403, "insufficient_scope")
			rig.Equal(t, "what the service is told", n.guard("/any", tokens.Access).Want(200).Header.Get("X-Grantlog-Scopes"), rest)
			rig.Equal(t, "the access token", n.introspect(tokens.Access).Field("scope"), rest)
			rig.Equal(t, "the refresh token", n.introspect(tokens.Refresh).Field("scope"), rest)
			rig.Equal(t, "userinfo's email", n.UserInfo(tokens.Access).Want(200).Field("email"), "")
			rig.Equal(t, "the code's tokens", n.Exchange(n.app, code).Tokens().Scope, rest)
			rig.Equal(t, "the device's", poll().Tokens().Scope, "openid")
			n.Refresh(n.app, tokens.Refresh, "scope", "email").WantError(400, "invalid_scope")
			next := n.Refresh(n.app, tokens.Refresh, "scope", all).Tokens()
			rig.Equal(t, "the refreshed token, and its ID token's email", n.Claim(next.Access, "scope")+n.Claim(next.ID, "email"), rest)

			without := n.instant()
			n.set("scope", "openid profile email offline_access")
			givenBack, status := rest, 403
			if format == "1" {
				givenBack, status = all, 200
			}
			n.guard("/mail", tokens.Access).Want(status)
			rig.Equal(t, "a refresh once it is given back", n.Refresh(n.app, next.Refresh).Tokens().Scope, givenBack)
			rig.Equal(t, "the trail, without it", n.audited(without, without), rest)
			rig.Equal(t, "the trail, since then", n.audited(without, n.instant()), givenBack)
			rig.Equal(t, "the trail, before", n.audited(before, before), all)
			rig.Equal(t, "the trail, over the change", n.audited(before, n.instant()), all)
			rig.Equal(t, "the trail, now", n.auditedNow(), givenBack)
			rig.Equal(t, "the story", n.story(tokens.Access), "CodeIssued CodeExchanged AppChanged RefreshRotated RefreshRotated")

			silent := n.browser.Authorize(n.app, "prompt", "none").Location().Query().Get("code")
			n.guard("/mail", n.Exchange(n.app, silent).Tokens().Access).Want(200)
		})
	}
}

func TestWhatWasRemovedAndRestoredOnFormat1OutlivesTheUpgrade(t *testing.T) {
	n := newNarrowing(t, rig.LogFormat, "1")
	tokens := n.browser.Grant(n.app)
	removeAndRestore := func() {
		n.set("grant_types", []string{domain.GrantCode})
		n.set("grant_types", domain.GrantTypes)
	}
	removeAndRestore()
	n.set("scope", "openid profile offline_access")
	n.UpgradeLog()
	tokens = n.Refresh(n.app, tokens.Refresh).Tokens()
	rig.Equal(t, "the scopes", tokens.Scope, "openid offline_access")

	removeAndRestore()
	n.Refresh(n.app, tokens.Refresh).WantError(400, "invalid_grant", "the app lost")
}

func TestLosingOpenIDEndsIDTokensAndUserInfo(t *testing.T) {
	n := newNarrowing(t)
	tokens := n.browser.Grant(n.app)
	n.set("scope", "email offline_access")
	n.UserInfo(tokens.Access).WantError(403, "insufficient_scope")
	rig.Equal(t, "the ID token", n.Refresh(n.app, tokens.Refresh).Tokens().ID, "")
}

func TestLosingOfflineAccessEndsRefreshesAndTiesTheGrantToItsSession(t *testing.T) {
	for setting, values := range map[string][2]any{"scope": {"openid email", "openid email offline_access"}, "grant_types": {[]string{domain.GrantCode}, domain.GrantTypes}} {
		t.Run(setting, func(t *testing.T) {
			n := newNarrowing(t)
			tokens, code := n.browser.Grant(n.app), n.browser.Code(n.app)
			n.set(setting, values[0])
			rig.Equal(t, "the refresh token is active", n.Active(n.app, tokens.Refresh), false)
			rig.Equal(t, "the code's refresh token", n.Exchange(n.app, code).Tokens().Refresh, "")
			n.set(setting, values[1])
			n.Refresh(n.app, tokens.Refresh).WantError(400, "invalid_grant", "the app lost")
			n.guard("/mail", tokens.Access).Want(200)
			rig.Equal(t, "the trail", n.auditedNow(), "openid email")
			n.browser.Press(n.browser.Visit("/account"), "Sign out")
			n.WantDead(n.app, tokens)
			rig.Equal(t, "the trail", n.auditedNow(), "no access")
		})
	}
}

func TestLosingAGrantTypeEndsTheGrantsThatBeganByIt(t *testing.T) {
	n := newNarrowing(t)
	tokens, device, own := n.browser.Grant(n.app), n.approvedDevice()().Tokens(), n.ownToken()
	n.set("grant_types", []string{domain.GrantCode, domain.GrantRefresh})
	n.set("grant_types", domain.GrantTypes)
	n.WantLive(n.app, tokens)
	n.WantDead(n.app, device)
	n.guard("/own", own).WantError(401, "invalid_token")
	n.guard("/own", n.ownToken()).Want(200)
	rig.Equal(t, "the story", n.story(device.Access), "CodeIssued CodeExchanged AppChanged")
}

func TestARemovedResourceLeavesEveryAudience(t *testing.T) {
	n := newNarrowing(t)
	code := n.browser.Press(n.browser.Visit("/o/authorization?"+rig.AuthorizationQuery(n.app, "resource", ordersAPI)+"&resource="+billingAPI), "Allow").Location().Query().Get("code")
	both, billing, unnamed := n.Exchange(n.app, code).Tokens(), n.browser.Grant(n.app, "resource", billingAPI), n.browser.Grant(n.app)
	n.guard("/billing", both.Access).Want(200)
	n.set("allowed_resources", []string{ordersAPI})

	n.guard("/billing", both.Access).WantError(401, "invalid_token")
	rig.Equal(t, "the audience", n.introspect(both.Access).Field("aud"), ordersAPI)
	n.WantDead(n.app, billing)
	n.guard("/mail", unnamed.Access).WantError(401, "invalid_token", "allowed_resources")
	rig.Equal(t, "the audience of a grant that named none", n.Claim(n.Refresh(n.app, unnamed.Refresh, "resource", ordersAPI).Tokens().Access, "aud"), ordersAPI)

	n.set("allowed_resources", []string{})
	n.WantDead(n.app, billing)
	n.Refresh(n.app, both.Refresh, "resource", billingAPI).WantError(400, "invalid_target")
	rig.Equal(t, "the next audience", n.Claim(n.Refresh(n.app, both.Refresh).Tokens().Access, "aud"), ordersAPI)
}

func TestStricterSettingsHoldForCodesAndTokensThatAreOut(t *testing.T) {
	n := newNarrowing(t)
	code := n.browser.Code(n.app)
	n.set("redirect_uris", []string{rig.Callback + "/new"})
	n.Exchange(n.app, code).WantError(400, "invalid_grant", "no longer has")
	rig.Equal(t, "the trail", n.auditedNow(), "no access")

	n.app.RedirectURIs = []string{rig.Callback + "/new"}
	tokens, key := n.browser.Grant(n.app), n.NewKey()
	n.set("dpop_bound_access_tokens", true)
	n.UserInfo(tokens.Access).WantError(401, "invalid_token", "not bound")
	key.Get(key.Token(n.app, "grant_type", "refresh_token", "refresh_token", tokens.Refresh).Tokens().Access, "/o/userinfo").Want(200)
}

func TestUsersAreAskedOnceAnAppIsNoLongerFirstParty(t *testing.T) {
	n := newNarrowing(t)
	n.set("first_party", true)
	tokens := n.browser.Grant(n.app)
	n.set("first_party", false)
	n.WantLive(n.app, tokens)
	n.browser.Press(n.browser.Authorize(n.app).Want(200, "See your email address"), "Allow")
	rig.Equal(t, "the answer is remembered", n.browser.Authorize(n.app, "prompt", "none").Location().Query().Has("code"), true)
}

func TestARepeatWithinTheGraceIsNoMoreThanTheFirst(t *testing.T) {
	for format, recorded := range map[string]string{"1": "", "2": " RefreshRepeated RefreshRepeated"} {
		t.Run("format "+format, func(t *testing.T) {
			n := newNarrowing(t, rig.LogFormat, format)
			spent, key := n.browser.Grant(n.app).Refresh, n.NewKey()
			refresh := func(key rig.Key, pairs ...string) rig.Reply {
				return key.Token(n.app, append(pairs, "grant_type", "refresh_token", "refresh_token", spent)...)
			}
			first := refresh(key, "scope", "openid", "resource", ordersAPI).Tokens()
			n.Clock.Advance(40 * time.Second)
			for _, repeat := range []rig.Tokens{refresh(key).Tokens(), refresh(key, "scope", "openid email").Tokens()} {
				rig.Equal(t, "the successor", repeat.Refresh, first.Refresh)
				for _, claim := range []string{"scope", "aud", "cnf", "exp"} {
					rig.Equal(t, claim, n.Claim(repeat.Access, claim), n.Claim(first.Access, claim))
				}
			}
			refresh(key, "scope", "email").WantError(400, "invalid_scope")
			refresh(key, "resource", billingAPI).WantError(400, "invalid_target")
			refresh(n.NewKey()).WantError(400, "invalid_grant", "same DPoP key")
			n.Refresh(n.app, spent).WantError(400, "invalid_grant", "same DPoP key")
			n.WantLive(n.app, first)
			rig.Equal(t, "the story", n.story(spent), "CodeIssued CodeExchanged RefreshRotated"+recorded)
			events := n.Story(spent).Events
			rig.Equal(t, "the last caller", events[len(events)-1].IP, "127.0.0.1")

			n.Clock.Advance(21 * time.Second) // Repeats do not prolong the grace.
			refresh(key).WantError(400, "invalid_grant", "already used")
		})
	}
}

func TestExplainVerifiesBothAlgorithms(t *testing.T) {
	n := newNarrowing(t)
	for _, algorithm := range domain.SigningAlgorithms {
		n.set("id_token_signed_response_alg", algorithm)
		rig.Equal(t, algorithm, n.Story(n.ownToken()).Token.Checked, true)
	}
}
