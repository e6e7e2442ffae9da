package manage

import (
	"encoding/json"
	"strings"

	"github.com/grantlog/grantlog/api/dialect"
	"github.com/grantlog/grantlog/api/wire"
	"github.com/grantlog/grantlog/domain"
)

// ScopeList is scopes as one space-separated string, or as a list.
type ScopeList domain.Scopes

// UnmarshalJSON implements json.Unmarshaler.
func (l *ScopeList) UnmarshalJSON(raw []byte) error {
	var names []string
	if json.Unmarshal(raw, &names) != nil {
		names = make([]string, 1)
		if err := json.Unmarshal(raw, &names[0]); err != nil {
			return err
		}
	}
	*l = ScopeList(domain.SplitScopes(strings.Join(names, " ")))
	return nil
}

// Preset is a dialect, given by name. The empty name is none.
type Preset struct{ dialect.Dialect }

// UnmarshalText implements encoding.TextUnmarshaler.
func (p *Preset) UnmarshalText(name []byte) (err error) {
	if len(name) > 0 {
		if p.Dialect, err = dialect.All.Find(string(name)); err != nil {
			return wire.BadValue(err.Error())
		}
	}
	return nil
}

// AppPatch is the settings that a request names. The rest stay as they are.
type AppPatch struct {
	Name                   wire.Optional[string]    `json:"client_name"`
	URI                    wire.Optional[string]    `json:"client_uri"`
	LogoURI                wire.Optional[string]    `json:"logo_uri"`
	RedirectURIs           wire.Optional[[]string]  `json:"redirect_uris"`
	DefaultRedirectURI     wire.Optional[string]    `json:"default_redirect_uri"`
	PostLogoutRedirectURIs wire.Optional[[]string]  `json:"post_logout_redirect_uris"`
	Scope                  wire.Optional[ScopeList] `json:"scope"`
	DefaultScope           wire.Optional[ScopeList] `json:"default_scope"`
	GrantTypes             wire.Optional[[]string]  `json:"grant_types"`
	AuthMethod             wire.Optional[string]    `json:"token_endpoint_auth_method"`
	ApplicationType        wire.Optional[string]    `json:"application_type"`
	WebhookURL             wire.Optional[string]    `json:"webhook_url"`
	SkipWebhookWait        wire.Optional[bool]      `json:"skip_webhook_wait"`
	AccessTokenSeconds     wire.Optional[int]       `json:"access_token_seconds"`
	RefreshGraceSeconds    wire.Optional[int]       `json:"refresh_grace_seconds"`
	FirstParty             wire.Optional[bool]      `json:"first_party"`
	AllowedGroups          wire.Optional[[]string]  `json:"allowed_groups"`
	Preset                 wire.Optional[Preset]    `json:"preset"`
	PKCEReplacesSecret     wire.Optional[bool]      `json:"pkce_replaces_secret"`
	SecretReplacesPKCE     wire.Optional[bool]      `json:"secret_replaces_pkce"`
	RefreshWithoutSecret   wire.Optional[bool]      `json:"refresh_without_secret"`
	wire.Extensions
	AllowedResources  wire.Optional[[]string] `json:"allowed_resources"`
	ResourceServerFor wire.Optional[[]string] `json:"resource_server_for"`
}

// Edit returns the change that the patch makes to settings.
func (p AppPatch) Edit(site wire.Site) func(domain.AppSettings) domain.AppSettings {
	return func(s domain.AppSettings) domain.AppSettings {
		// Sending an app back as it was read must keep its uploaded logo.
		if p.LogoURI.Set && p.LogoURI.Value != site.LogoURL(s) {
			s.LogoURI, s.LogoHash = p.LogoURI.Value, ""
		}
		if p.Preset.Set && p.Preset.Value.Name != s.Preset { // First, so that the other members overrule it.
			s = p.Preset.Value.SetUp(s)
		}
		p.Name.CopyTo(&s.Name)
		p.URI.CopyTo(&s.URI)
		p.RedirectURIs.CopyTo(&s.RedirectURIs)
		p.DefaultRedirectURI.CopyTo(&s.DefaultRedirectURI)
		p.PostLogoutRedirectURIs.CopyTo(&s.PostLogoutRedirectURIs)
		p.Scope.CopyTo((*ScopeList)(&s.Scopes))
		p.DefaultScope.CopyTo((*ScopeList)(&s.DefaultScopes))
		p.GrantTypes.CopyTo(&s.GrantTypes)
		p.AuthMethod.CopyTo(&s.AuthMethod)
		p.ApplicationType.CopyTo(&s.ApplicationType)
		p.WebhookURL.CopyTo(&s.WebhookURL)
		p.SkipWebhookWait.CopyTo(&s.SkipWebhookWait)
		p.AccessTokenSeconds.CopyTo(&s.AccessTokenSeconds)
		p.RefreshGraceSeconds.CopyTo(&s.RefreshGraceSeconds)
		p.AllowedGroups.CopyTo(&s.AllowedGroups)
		p.FirstParty.CopyTo(&s.FirstParty)
		p.AllowedResources.CopyTo(&s.AllowedResources)
		p.ResourceServerFor.CopyTo(&s.ResourceServerFor)
		p.CopyTo(&s)
		p.PKCEReplacesSecret.CopyTo(&s.PKCEReplacesSecret)
		p.SecretReplacesPKCE.CopyTo(&s.SecretReplacesPKCE)
		p.RefreshWithoutSecret.CopyTo(&s.RefreshWithoutSecret)
		return s
	}
}

// NewAppBody is an app to be registered.
type NewAppBody struct {
	AppPatch
	ClientID     string `json:"client_id"`
	ClientSecret string `json:"client_secret"`
}

// App is the body as a request to register.
func (b NewAppBody) App(site wire.Site) domain.NewApp {
	return domain.NewApp{Settings: b.Edit(site)(domain.AppSettings{}), ClientID: b.ClientID, Secret: b.ClientSecret}
}
