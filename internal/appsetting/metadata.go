package appsetting

import (
	"encoding/json"

	"github.com/grantlog/grantlog/domain"
)

// Metadata is the settings that an app which registers itself has sent (RFC 7591 §2).
// It takes only those that are SelfService.
type Metadata struct{ sent domain.AppSettings }

// ExtraMembers lets jsonobject.Decode fill the metadata.
func (m *Metadata) ExtraMembers() map[string]any {
	members := map[string]any{}
	for _, setting := range All {
		if setting.SelfService {
			members[setting.Name] = new(unmarshalFunc(func(raw []byte) error { return m.read(setting, raw) }))
		}
	}
	return members
}

func (m *Metadata) read(setting Setting, raw []byte) error {
	if setting.Kind == Scopes { // RFC 7591 has scopes only as a string, never as a list.
		if err := json.Unmarshal(raw, new(string)); err != nil {
			return err
		}
	}
	value, err := setting.Kind.fromJSON(raw)
	if err == nil {
		setting.Set(&m.sent, value)
	}
	return err
}

// Replace overwrites every SelfService setting, so one that was not sent is cleared (RFC 7592 §2.2).
func (m Metadata) Replace(settings domain.AppSettings) domain.AppSettings {
	for _, setting := range All {
		if setting.SelfService {
			setting.Set(&settings, setting.Get(m.sent))
		}
	}
	return settings
}
