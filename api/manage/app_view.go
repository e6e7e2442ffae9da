package manage

import (
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/api/wire"
	"github.com/grantlog/grantlog/commands/apps"
	"github.com/grantlog/grantlog/domain"
)

// AppView is an app as the API and the command line show it to its owner.
type AppView struct {
	wire.AppCard
	ClientSecret           string    `json:"client_secret,omitzero"`
	WebhookSecret          string    `json:"webhook_secret,omitzero"`
	OldSecretExpiresAt     time.Time `json:"old_secret_expires_at,omitzero"`
	StatusNote             string    `json:"status_note,omitzero"`
	OwnerID                uuid.UUID `json:"owner_id,omitzero"`
	CreatedAt              time.Time `json:"created_at"`
	RedirectURIs           []string  `json:"redirect_uris"`
	DefaultRedirectURI     string    `json:"default_redirect_uri,omitzero"`
	PostLogoutRedirectURIs []string  `json:"post_logout_redirect_uris"`
	Scope                  string    `json:"scope"`
	DefaultScope           string    `json:"default_scope,omitzero"`
	GrantTypes             []string  `json:"grant_types"`
	AuthMethod             string    `json:"token_endpoint_auth_method"`
	ApplicationType        string    `json:"application_type"`
	WebhookURL             string    `json:"webhook_url,omitzero"`
	SkipWebhookWait        bool      `json:"skip_webhook_wait"`
	AccessTokenSeconds     int       `json:"access_token_seconds,omitzero"`
	RefreshGraceSeconds    int       `json:"refresh_grace_seconds"`
	FirstParty             bool      `json:"first_party"`
	AllowedGroups          []string  `json:"allowed_groups,omitempty"`
	PKCEReplacesSecret     bool      `json:"pkce_replaces_secret"`
	SecretReplacesPKCE     bool      `json:"secret_replaces_pkce"`
	RefreshWithoutSecret   bool      `json:"refresh_without_secret"`
	Preset                 string    `json:"preset,omitzero"`
	wire.ExtensionsView
	ResourceServerFor []string          `json:"resource_server_for,omitempty"`
	AllowedResources  []string          `json:"allowed_resources,omitempty"`
	Provenance        domain.Provenance `json:"provenance,omitzero"`
	ScopeRequest      *ScopeRequestView `json:"scope_request,omitzero"`
}

// ViewApp shows an app without any secret.
func ViewApp(site wire.Site, app domain.App) AppView {
	view := AppView{
		AppCard: site.CardOf(app), OldSecretExpiresAt: app.OldSecret.ExpiresAt, StatusNote: app.StatusNote, OwnerID: app.OwnerID,
		CreatedAt: app.CreatedAt, RedirectURIs: orEmpty(app.RedirectURIs), DefaultRedirectURI: app.DefaultRedirectURI,
		PostLogoutRedirectURIs: orEmpty(app.PostLogoutRedirectURIs), Scope: app.Scopes.String(), DefaultScope: app.DefaultScopes.String(),
		GrantTypes: app.GrantTypes, AuthMethod: app.AuthMethod, ApplicationType: app.ApplicationType, WebhookURL: app.WebhookURL,
		SkipWebhookWait: app.SkipWebhookWait, AccessTokenSeconds: app.AccessTokenSeconds, RefreshGraceSeconds: app.RefreshGraceSeconds,
		FirstParty: app.FirstParty, AllowedGroups: app.AllowedGroups, Preset: app.Preset,
		ExtensionsView: wire.ViewExtensions(app.AppSettings), ResourceServerFor: app.ResourceServerFor, AllowedResources: app.AllowedResources, Provenance: app.Provenance,
		PKCEReplacesSecret: app.PKCEReplacesSecret, SecretReplacesPKCE: app.SecretReplacesPKCE, RefreshWithoutSecret: app.RefreshWithoutSecret,
	}
	if app.ScopeRequest.Status != "" {
		view.ScopeRequest = new(ViewScopeRequest(app))
	}
	return view
}

// ViewAppWithSecret shows a secret that was just made.
func ViewAppWithSecret(site wire.Site, made apps.AppWithSecret) AppView {
	view := ViewApp(site, made.App)
	if !made.App.UsesSecret() {
		view.WebhookSecret = made.Secret
	} else {
		view.ClientSecret = made.Secret
	}
	return view
}

// ScopeRequestView is an app's latest request for more scopes.
type ScopeRequestView struct {
	ID          uuid.UUID        `json:"id"`
	AppID       uuid.UUID        `json:"app_id"`
	ClientID    string           `json:"client_id"`
	ClientName  string           `json:"client_name"`
	Scopes      []string         `json:"scopes"`
	Settings    []string         `json:"settings,omitempty"`
	Reason      string           `json:"reason"`
	Status      domain.AppStatus `json:"status"`
	Note        string           `json:"note,omitzero"`
	RequestedAt time.Time        `json:"requested_at"`
}

// ViewScopeRequest shows an app's latest request.
func ViewScopeRequest(app domain.App) ScopeRequestView {
	request := app.ScopeRequest
	return ScopeRequestView{ID: request.RequestID, AppID: app.ID, ClientID: app.ClientID, ClientName: app.Name, Scopes: orEmpty(request.Scopes), Settings: request.WaiverNames(),
		Reason: request.Reason, Status: request.Status, Note: request.Note, RequestedAt: request.RequestedAt}
}
