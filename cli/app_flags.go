package cli

import (
	"fmt"
	"os"
	"strings"

	"github.com/spf13/pflag"

	"github.com/grantlog/grantlog/api/dialect"
	"github.com/grantlog/grantlog/api/manage"
	"github.com/grantlog/grantlog/api/wire"
	"github.com/grantlog/grantlog/domain"
)

// appFlags turns the flags that were given into the management API's patch.
type appFlags struct {
	*givenFlags
	patch    manage.AppPatch
	logoFile string
	preset   wire.Optional[string]
}

func addAppFlags(flags *pflag.FlagSet) *appFlags {
	given := &givenFlags{flags: flags}
	f := &appFlags{givenFlags: given}
	p := &f.patch
	bind(given, flags.String, &p.Name, "name", "the name that users see")
	bind(given, flags.String, &p.URI, "link", "the app's home page")
	bind(given, flags.String, &p.LogoURI, "logo-url", "an HTTPS URL of the logo")
	flags.StringVar(&f.logoFile, "logo", "", "a PNG, JPEG, GIF or WebP `file` to upload as the logo")
	bind(given, flags.StringArray, &p.RedirectURIs, "redirect-uri", "where users may be sent back to; repeat it for more")
	bind(given, flags.String, &p.DefaultRedirectURI, "default-redirect-uri", "the one to use when a request names none")
	bind(given, flags.StringArray, &p.PostLogoutRedirectURIs, "post-logout-redirect-uri", "where users may be sent after signing out; repeat it for more")
	f.bindScopes(&p.Scope, "scope", "the scopes that the app may ask for (default: openid profile email offline_access)")
	f.bindScopes(&p.DefaultScope, "default-scope", "the scopes of a request that names none")
	bind(given, flags.StringSlice, &p.GrantTypes, "grant-type", "among "+strings.Join(domain.GrantTypes, ", ")+" (default: the first two)")
	bind(given, flags.String, &p.ApplicationType, "application-type", "web or native")
	bind(given, flags.String, &p.WebhookURL, "webhook-url", "where to send webhooks")
	bind(given, flags.Bool, &p.SkipWebhookWait, "skip-webhook-wait", "send users back without waiting for oauth.authorized to be answered")
	bind(given, flags.Int, &p.AccessTokenSeconds, "access-token-seconds", "how long its access tokens work")
	bind(given, flags.Int, &p.RefreshGraceSeconds, "refresh-grace-seconds", "how long a spent refresh token still gets the same successor, at most 60")
	bind(given, flags.Bool, &p.FirstParty, "first-party", "skip the consent screen")
	bind(given, flags.String, &p.BackChannelLogoutURI, "backchannel-logout-uri", "where to say that a session has ended")
	bind(given, flags.String, &p.AuthMethod, "auth-method", "among "+strings.Join(domain.AuthMethods, ", "))
	bind(given, flags.String, &p.KeySetURI, "jwks-uri", "where the public keys of private_key_jwt are")
	bind(given, flags.String, &p.SigningAlgorithm, "signing-algorithm", "RS256 or ES256, for its tokens")
	bind(given, flags.Bool, &p.RequirePushed, "require-par", "accept only pushed authorization requests")
	bind(given, flags.Bool, &p.RequireDPoP, "require-dpop", "issue only DPoP-bound tokens")
	bind(given, flags.StringArray, &p.AllowedResources, "allowed-resource", "make every request name this resource, or another that is given")
	bind(given, flags.StringArray, &p.ResourceServerFor, "resource-server-for", "let it introspect any token for this resource; repeat it for more")
	bind(given, flags.StringArray, &p.AllowedGroups, "allowed-group", "let only this group's members use the app; repeat it for more, or give \"\" for everyone")
	bind(given, flags.String, &f.preset, "preset", "turn on what a dialect's guide needs: "+strings.Join(dialect.All.Names(), ", "))
	bind(given, flags.Bool, &p.PKCEReplacesSecret, "pkce-replaces-secret", "let a code be exchanged with its verifier and no secret")
	bind(given, flags.Bool, &p.SecretReplacesPKCE, "secret-replaces-pkce", "let a code be exchanged with the secret and no verifier")
	bind(given, flags.Bool, &p.RefreshWithoutSecret, "refresh-without-secret", "let a refresh token be used with the client_id alone")
	return f
}

func (f *appFlags) bindScopes(field *wire.Optional[manage.ScopeList], name, usage string) {
	lists := f.flags.StringArray(name, nil, usage)
	f.whenGiven(name, func() { *field = wire.Some(manage.ScopeList(domain.SplitScopes(strings.Join(*lists, " ")))) })
}

// read returns the patch, and the logo to upload if there is one.
func (f *appFlags) read() (patch manage.AppPatch, logo []byte, err error) {
	f.copy()
	f.patch.Preset.Set = f.preset.Set
	if err := f.patch.Preset.Value.UnmarshalText([]byte(f.preset.Value)); err != nil {
		return patch, nil, fmt.Errorf("--preset %w", err)
	}
	if f.logoFile != "" {
		if logo, err = os.ReadFile(f.logoFile); err == nil {
			_, err = domain.ParseLogo(logo)
		}
	}
	return f.patch, logo, err
}
