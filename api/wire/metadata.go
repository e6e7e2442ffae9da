package wire

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"slices"

	"github.com/grantlog/grantlog/commands/apps"
	"github.com/grantlog/grantlog/domain"
)

// Extensions is the metadata that later specifications add to RFC 7591's. The
// management API and self-registration both take it.
type Extensions struct {
	KeySet               Optional[json.RawMessage] `json:"jwks"`
	KeySetURI            Optional[string]          `json:"jwks_uri"`
	SigningAlgorithm     Optional[string]          `json:"id_token_signed_response_alg"`
	RequirePushed        Optional[bool]            `json:"require_pushed_authorization_requests"`
	RequireDPoP          Optional[bool]            `json:"dpop_bound_access_tokens"`
	BackChannelLogoutURI Optional[string]          `json:"backchannel_logout_uri"`
}

// CopyTo overwrites the settings that are present.
func (e Extensions) CopyTo(s *domain.AppSettings) {
	if e.KeySet.Set {
		var set any
		_ = json.Unmarshal(e.KeySet.Value, &set) // It was checked with its object.
		if s.KeySet = ""; set != nil {
			canonical, _ := json.Marshal(set)
			s.KeySet = string(canonical)
		}
	}
	e.KeySetURI.CopyTo(&s.KeySetURI)
	e.SigningAlgorithm.CopyTo(&s.SigningAlgorithm)
	e.RequirePushed.CopyTo(&s.RequirePushed)
	e.RequireDPoP.CopyTo(&s.RequireDPoP)
	e.BackChannelLogoutURI.CopyTo(&s.BackChannelLogoutURI)
}

// ExtensionsView shows those that are set.
type ExtensionsView struct {
	KeySet               any    `json:"jwks,omitzero"`
	KeySetURI            string `json:"jwks_uri,omitzero"`
	SigningAlgorithm     string `json:"id_token_signed_response_alg,omitzero"`
	RequirePushed        bool   `json:"require_pushed_authorization_requests,omitzero"`
	RequireDPoP          bool   `json:"dpop_bound_access_tokens,omitzero"`
	BackChannelLogoutURI string `json:"backchannel_logout_uri,omitzero"`
}

// ViewExtensions shows an app's.
func ViewExtensions(s domain.AppSettings) ExtensionsView {
	view := ExtensionsView{KeySetURI: s.KeySetURI, SigningAlgorithm: s.SigningAlgorithm, RequirePushed: s.RequirePushed,
		RequireDPoP: s.RequireDPoP, BackChannelLogoutURI: s.BackChannelLogoutURI}
	_ = json.Unmarshal([]byte(s.KeySet), &view.KeySet) // An empty one stays nil.
	return view
}

// SelfDescription is all that an app may say of itself (RFC 7591 §2).
type SelfDescription struct {
	ClientID               string   `json:"client_id,omitzero"`
	ClientSecret           string   `json:"client_secret,omitzero"`
	Name                   string   `json:"client_name,omitzero"`
	URI                    string   `json:"client_uri,omitzero"`
	LogoURI                string   `json:"logo_uri,omitzero"`
	RedirectURIs           []string `json:"redirect_uris"`
	PostLogoutRedirectURIs []string `json:"post_logout_redirect_uris,omitempty"`
	Scope                  string   `json:"scope,omitzero"`
	GrantTypes             []string `json:"grant_types"`
	ResponseTypes          []string `json:"response_types"`
	AuthMethod             string   `json:"token_endpoint_auth_method"`
	ApplicationType        string   `json:"application_type"`
}

// ReadSelfDescription parses an app's metadata. What it leaves out goes back to its default.
func ReadSelfDescription(object []byte, authMethod string) (SelfDescription, apps.Metadata, error) {
	var d SelfDescription
	cleared := Optional[string]{Set: true}
	extensions := Extensions{KeySet: Some(json.RawMessage("null")), KeySetURI: cleared, SigningAlgorithm: cleared, BackChannelLogoutURI: cleared,
		RequirePushed: Some(false), RequireDPoP: Some(false)}
	_, err := DecodeObject(object, &d)
	if err == nil {
		_, err = DecodeObject(object, &extensions)
	}
	if err == nil && len(d.ResponseTypes) > 0 && !slices.Contains(d.ResponseTypes, "code") {
		err = domain.FieldErrors{"response_types": "must include code"}
	}
	d.AuthMethod = cmp.Or(d.AuthMethod, authMethod)
	return d, func(s domain.AppSettings) domain.AppSettings {
		s.Name, s.URI, s.LogoURI, s.RedirectURIs, s.PostLogoutRedirectURIs = d.Name, d.URI, d.LogoURI, d.RedirectURIs, d.PostLogoutRedirectURIs
		s.Scopes, s.GrantTypes, s.AuthMethod, s.ApplicationType = domain.SplitScopes(d.Scope), d.GrantTypes, d.AuthMethod, d.ApplicationType
		extensions.CopyTo(&s)
		return s
	}, err
}

// AdoptDocument registers or updates an app whose client_id is the URL of its metadata.
func (b Backend) AdoptDocument(ctx context.Context, clientID string) error {
	return b.Apps.AdoptDocument(ctx, clientID, func(document []byte) (apps.Metadata, error) {
		d, metadata, err := ReadSelfDescription(document, domain.AuthNone)
		if _, malformed := errors.AsType[*domain.Refusal](err); malformed {
			return nil, domain.ErrNotTheDocument
		} else if err != nil {
			return nil, err
		}
		return metadata, domain.CheckDocument(clientID, d.ClientID, d.ClientSecret, d.AuthMethod)
	})
}
