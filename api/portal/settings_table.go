package portal

import (
	"github.com/grantlog/grantlog/api/dialect"
	"github.com/grantlog/grantlog/domain"
)

// occasion is who a settings form is for, and what it starts from.
type occasion struct {
	stored               domain.AppSettings
	catalogue            domain.Catalogue
	by                   domain.Actor
	registering, console bool
	dialects             dialect.Set
}

// settingsTable is every setting that the pages know. A row is all it takes to
// have one drawn, read and listed. Names are the API's, as in domain.FieldErrors.
func settingsTable(o occasion) form {
	type s = domain.AppSettings
	return form{
		{Title: "What users see", Controls: []control{
			{Name: "client_name", Label: "Name", Kind: text, Required: true, inHeading: true, field: func(s *s) any { return &s.Name }},
			{Name: "client_uri", Label: "Link", Kind: text, Placeholder: "https://app.example.com", field: func(s *s) any { return &s.URI }},
			{Name: logoField, Label: "Logo", Kind: file, Accept: "image/png,image/jpeg,image/gif,image/webp",
				Hint: "A square PNG, JPEG, GIF or WebP of at most 256 KiB."},
			{Name: "logo_uri", Label: "Logo URL", Kind: text, Placeholder: "https://", Hint: "In place of an upload.", field: func(s *s) any { return &s.LogoURI }},
			{Name: removeLogoField, Label: "Remove the uploaded logo", Kind: onOff, omit: o.stored.LogoHash == ""},
		}},
		{Title: "Signing in", Controls: []control{
			{Name: "redirect_uris", Label: "Redirect URIs", Kind: lines, Placeholder: "https://app.example.com/callback",
				Hint:  "One a line, matched exactly. Use HTTPS, HTTP on localhost, or a native app's own scheme.",
				field: func(s *s) any { return &s.RedirectURIs }},
			{Name: "default_redirect_uri", Label: "Default callback", Kind: text, Hint: "For a request that names no redirect URI. If empty, the first.",
				field: func(s *s) any { return &s.DefaultRedirectURI }},
			{Name: "webhook_url", Label: "Webhook URL", Kind: text, Placeholder: "https://", Hint: "Told when a user authorizes, denies or removes the app.",
				field: func(s *s) any { return &s.WebhookURL }},
			{Name: "token_endpoint_auth_method", Label: "Client type", Kind: oneOf, Hint: "This cannot be changed later.", omit: !o.registering, inHeading: true,
				field: func(s *s) any { return &s.AuthMethod }, Options: []option{
					{Value: domain.AuthBasic, Label: "Confidential", Hint: "Runs on a server, which keeps a secret."},
					{Value: domain.AuthPrivateKey, Label: "Confidential, with a key", Hint: "Signs with a private key. Give the public one under Hardening."},
					{Value: domain.AuthNone, Label: "Public", Hint: "Runs on the user's device, and must use PKCE."},
				}},
			{Name: "application_type", Label: "Platform", Kind: oneOf, inHeading: true, field: func(s *s) any { return &s.ApplicationType }, Options: []option{
				{Value: domain.WebApp, Label: "Web", Hint: "A site or a single-page app."},
				{Value: domain.NativeApp, Label: "Native", Hint: "Mobile, desktop or command line."},
			}},
		}},
		{Title: "Access", Controls: []control{
			{Name: "scope", Label: "Scopes", Kind: anyOf, Options: o.scopeOptions(), field: func(s *s) any { return &s.Scopes },
				Hint: "The most that the app may ask users for. With none ticked, an app that signs users in gets the first four."},
			{Name: "first_party", Label: "First-party", Kind: onOff, omit: !o.console, field: func(s *s) any { return &s.FirstParty },
				Hint: "Users see no consent screen, and only admins can change the app."},
			{Name: "allowed_groups", Label: "Allowed groups", Kind: lines, omit: !o.console, field: func(s *s) any { return &s.AllowedGroups },
				Hint: "One a line. If empty, everyone. Setting a limit, or dropping a group from it, ends all the app's tokens."},
		}},
		{Title: "Advanced settings", Folded: true, Controls: []control{
			{Name: "grant_types", Label: "Grant types", Kind: anyOf, Hint: "With none ticked, the first two.", field: func(s *s) any { return &s.GrantTypes }, Options: []option{
				{Value: domain.GrantCode, Label: "Authorization code", Hint: "Sign users in."},
				{Value: domain.GrantRefresh, Label: "Refresh token", Hint: "Stay signed in, with offline_access."},
				{Value: domain.GrantClientCredentials, Label: "Client credentials", Hint: "Act as itself. Confidential apps only."},
				{Value: domain.GrantDevice, Label: "Device code", Hint: "Sign users in on a TV or a command line."},
			}},
			{Name: "access_token_seconds", Label: "Access token lifetime", Kind: text, Hint: "In seconds, at most a day. If empty, the server's default.",
				unit: " seconds", field: func(s *s) any { return &s.AccessTokenSeconds }},
			{Name: "refresh_grace_seconds", Label: "Refresh grace", Kind: text, Hint: "Up to 60 seconds in which a repeated refresh gets the same answer.",
				unit: " seconds", field: func(s *s) any { return &s.RefreshGraceSeconds }},
			{Name: "default_scope", Label: "Default scope", Kind: text, Placeholder: "openid email", Hint: "For a request that names no scope.",
				field: func(s *s) any { return &s.DefaultScopes }},
			{Name: "post_logout_redirect_uris", Label: "Sign-out redirect URIs", Kind: lines, Hint: "One a line.",
				field: func(s *s) any { return &s.PostLogoutRedirectURIs }},
			{Name: "backchannel_logout_uri", Label: "Back-channel logout URI", Kind: text, Placeholder: "https://", Hint: "Told when a session that signed in to the app ends.",
				field: func(s *s) any { return &s.BackChannelLogoutURI }},
			{Name: "skip_webhook_wait", Label: "Skip the webhook wait", Kind: onOff, field: func(s *s) any { return &s.SkipWebhookWait },
				Hint: "Send users back without waiting for oauth.authorized to be answered."},
		}},
		{Title: "Hardening", Folded: true, Controls: []control{
			{Name: "require_pushed_authorization_requests", Label: "Require pushed requests", Kind: onOff, field: func(s *s) any { return &s.RequirePushed }},
			{Name: "dpop_bound_access_tokens", Label: "Require DPoP", Kind: onOff, field: func(s *s) any { return &s.RequireDPoP }},
			{Name: "id_token_signed_response_alg", Label: "Token signatures", Kind: text, Placeholder: domain.RS256, Hint: "RS256 or ES256.",
				field: func(s *s) any { return &s.SigningAlgorithm }},
			{Name: "jwks_uri", Label: "Key set URL", Kind: text, Placeholder: "https://", Hint: "The public keys of an app that has a key.",
				field: func(s *s) any { return &s.KeySetURI }},
			{Name: "jwks", Label: "Key set", Kind: lines, Hint: "The same as JSON, in place of the URL.", field: func(s *s) any { return &s.KeySet }},
			{Name: "allowed_resources", Label: "Allowed resources", Kind: lines, Hint: "One URI a line. With any, every request must name one as resource.",
				field: func(s *s) any { return &s.AllowedResources }},
			{Name: "resource_server_for", Label: "Resource server for", Kind: lines, omit: !o.console, Hint: "One URI a line. The app can introspect any token for these.",
				field: func(s *s) any { return &s.ResourceServerFor }},
		}},
		{Title: "Another provider's flow", Folded: o.stored.Preset == "", Controls: []control{
			{Name: "preset", Label: "Dialect", Kind: oneOf, Options: o.dialectOptions(), Hint: "Whose URLs the quick start shows. Every app works on all of them.",
				field: func(s *s) any { return &s.Preset }},
			{Name: "pkce_replaces_secret", Label: "PKCE replaces the secret", Kind: onOff, field: func(s *s) any { return &s.PKCEReplacesSecret },
				Hint: "pkce_replaces_secret: exchange a code with its verifier alone." + waiverHint},
			{Name: "secret_replaces_pkce", Label: "The secret replaces PKCE", Kind: onOff, field: func(s *s) any { return &s.SecretReplacesPKCE },
				Hint: "secret_replaces_pkce: exchange a code without its verifier." + waiverHint},
			{Name: "refresh_without_secret", Label: "Refresh without the secret", Kind: onOff, field: func(s *s) any { return &s.RefreshWithoutSecret },
				Hint: "refresh_without_secret: refresh with the client_id alone." + waiverHint},
		}},
	}
}

// scopeOptions leaves out what would only be refused.
func (o occasion) scopeOptions() (options []option) {
	for _, scope := range o.catalogue.All() {
		offer := option{Value: scope.Name, Label: scope.Name, Hint: scope.Description}
		held, admin := o.stored.Scopes.Has(scope.Name) && !o.registering, o.by.MayAdminister() == nil
		switch {
		case held && scope.Deprecated:
			offer.Badge = "deprecated"
		case scope.Deprecated, scope.NeedsApproval && !held && !admin && !(o.registering && askable(scope)):
			continue
		case scope.NeedsApproval:
			offer.Badge = "needs approval"
		}
		options = append(options, offer)
	}
	return options
}

const waiverHint = " It comes on once an admin approves."

func (o occasion) dialectOptions() []option {
	options := []option{{Label: dialect.Standard.Title}}
	for _, d := range o.dialects {
		if d.Name != dialect.Standard.Name {
			options = append(options, option{Value: d.Name, Label: d.Title})
		}
	}
	return options
}
