package wire

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/grantlog/grantlog/commands/apps"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/appsetting"
	"github.com/grantlog/grantlog/internal/jsonobject"
)

// ReadSelfDescription parses an app's metadata (RFC 7591 §2). A setting that it leaves
// out goes back to its default, which for token_endpoint_auth_method is authMethod.
func ReadSelfDescription(object []byte, authMethod string) (SelfDescription, error) {
	d := SelfDescription{defaultAuthMethod: authMethod}
	_, err := jsonobject.Decode(object, &d)
	if err == nil && len(d.ResponseTypes) > 0 && !slices.Contains(d.ResponseTypes, "code") {
		err = domain.FieldErrors{"response_types": "must include code"}
	}
	return d, err
}

// SelfDescription is all that an app may say about itself.
type SelfDescription struct {
	appsetting.Metadata
	ClientID      string   `json:"client_id"`
	ClientSecret  string   `json:"client_secret"`
	ResponseTypes []string `json:"response_types"`

	defaultAuthMethod string
}

// Edit replaces the settings that an app may choose for itself, and keeps the others.
func (d SelfDescription) Edit(settings domain.AppSettings) domain.AppSettings {
	settings = d.Replace(settings)
	settings.AuthMethod = cmp.Or(settings.AuthMethod, d.defaultAuthMethod)
	return settings
}

// AdoptDocument registers or updates an app whose client_id is the URL of its metadata.
func (b Backend) AdoptDocument(ctx context.Context, clientID string) error {
	return b.Apps.AdoptDocument(ctx, clientID, func(document []byte) (apps.Metadata, error) {
		d, err := ReadSelfDescription(document, domain.AuthNone)
		if _, malformed := errors.AsType[*domain.Refusal](err); malformed {
			return nil, domain.ErrNotTheDocument
		} else if err != nil {
			return nil, err
		}
		return d.Edit, domain.CheckDocument(clientID, d.ClientID, d.ClientSecret, d.Edit(domain.AppSettings{}).AuthMethod)
	})
}
