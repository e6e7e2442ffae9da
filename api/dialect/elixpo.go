package dialect

import (
	"net/http"
	"strings"
	"time"

	"github.com/grantlog/grantlog/domain"
)

const (
	elixpoUserRoute = "/api/auth/me"
	elixpoScope     = "openid profile email"
)

var _ = define(Dialect{
	Name: "elixpo", Title: "Elixpo",
	AuthorizeRoute: "/oauth/authorize",
	Conventions:    domain.Conventions{NeedsState: true, NeedsRedirectURI: true, DefaultScope: elixpoScope, AccessToken: 15 * time.Minute, AlwaysOffline: true},
	TokenRoute:     "/api/auth/token",
	UserRoute:      elixpoUserRoute,
	Routes:         []Route{{Method: http.MethodGet, Path: elixpoUserRoute, Serve: elixpoUser}},
	Preset:         Preset{Scopes: domain.SplitScopes(elixpoScope), Waivers: domain.Waivers{RefreshWithoutSecret: true}},
})

func elixpoUser(c Call) (any, error) {
	user, access, err := c.user(map[string]string{"sub": "id", "name": "displayName", "email_verified": "emailVerified"})
	if err != nil {
		return nil, err
	}
	user["provider"] = elixpoProvider(access.Grant.Method)
	return user, nil
}

// elixpoProvider names where the user signed in. Every way of our own counts as email.
func elixpoProvider(method domain.SignInMethod) string {
	if provider, upstream := strings.CutPrefix(string(method), "oidc:"); upstream || method == domain.ByGitHub {
		return provider
	}
	return "email"
}
