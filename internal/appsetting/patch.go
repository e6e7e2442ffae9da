package appsetting

import (
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/issuer"
	"github.com/grantlog/grantlog/internal/jsonobject"
)

// Patch is the settings that a request, a command line or a file names. The rest stay as they are.
type Patch struct {
	presets Presets
	// values holds each named setting's value. That of a PresetName is the Preset itself.
	values map[string]any
}

// NewPatch returns an empty patch that accepts these presets.
func NewPatch(presets Presets) Patch { return Patch{presets: presets} }

// Has reports whether the patch names a setting.
func (p Patch) Has(name string) bool {
	_, has := p.values[name]
	return has
}

// Set adds a value of the setting's Go type. For the preset, use SetPreset.
func (p *Patch) Set(name string, value any) {
	if p.values == nil {
		p.values = map[string]any{}
	}
	p.values[name] = value
}

// SetPreset adds the preset of a name, or says which names there are.
func (p *Patch) SetPreset(name string) error {
	preset, err := p.presets.Find(name)
	if err != nil {
		return jsonobject.BadValue(err.Error())
	}
	p.Set(presetMember, preset)
	return nil
}

// ExtraMembers lets jsonobject.Decode fill the patch. null clears a setting.
func (p *Patch) ExtraMembers() map[string]any {
	members := map[string]any{}
	for _, setting := range All {
		members[setting.Name] = new(unmarshalFunc(func(raw []byte) error {
			value, err := setting.Kind.fromJSON(raw)
			switch {
			case err != nil:
				return err
			case setting.Kind == PresetName:
				return p.SetPreset(value.(string))
			}
			p.Set(setting.Name, value)
			return nil
		}))
	}
	return members
}

// Aliases implements jsonobject.Aliased with the names of the command line's flags.
func (*Patch) Aliases() map[string]string {
	aliases := map[string]string{"public": AuthMethod, "logo": LogoURI}
	for _, setting := range All {
		if setting.Flag.Name != "" {
			aliases[setting.Flag.Name] = setting.Name
		}
	}
	return aliases
}

type unmarshalFunc func(raw []byte) error

// UnmarshalJSON implements json.Unmarshaler.
func (f *unmarshalFunc) UnmarshalJSON(raw []byte) error { return (*f)(raw) }

// Edit returns the change that the patch makes to an app of the server at address.
func (p Patch) Edit(address issuer.Address) func(domain.AppSettings) domain.AppSettings {
	return func(s domain.AppSettings) domain.AppSettings {
		// An app's view shows an uploaded logo as logo_uri. Sending that back must keep the upload.
		if uri, named := p.values[LogoURI].(string); named && uri != address.LogoURL(s) {
			s.LogoURI, s.LogoHash = uri, ""
		}
		// The preset comes before the other settings, so that they can overrule it.
		if preset, named := p.values[presetMember].(Preset); named && preset.Name != s.Preset {
			s = preset.SetUp(s)
		}
		for _, setting := range All {
			if value, named := p.values[setting.Name]; named && setting.Name != LogoURI && setting.Name != presetMember {
				setting.Set(&s, value)
			}
		}
		return s
	}
}

// NewApp is an app to be registered.
type NewApp struct {
	Patch
	ClientID     string `json:"client_id"`
	ClientSecret string `json:"client_secret"`
}

// App is the request to register it with the server at address.
func (n NewApp) App(address issuer.Address) domain.NewApp {
	return domain.NewApp{Settings: n.Edit(address)(domain.AppSettings{}), ClientID: n.ClientID, Secret: n.ClientSecret}
}
