package appsetting

import (
	"fmt"
	"slices"
	"strings"

	"github.com/grantlog/grantlog/domain"
)

// Preset is the settings that an app needs to follow one dialect's guide. The dialects define them.
type Preset struct {
	Name string
	// Standard marks the preset of plain OAuth, whose name an app does not store.
	Standard bool
	Scopes   domain.Scopes
	Waivers  domain.Waivers
}

// SetUp gives an app the preset's waivers, and its scopes if the app has none.
func (p Preset) SetUp(s domain.AppSettings) domain.AppSettings {
	if s.Preset, s.Waivers = p.Name, p.Waivers; p.Standard {
		s.Preset = ""
	}
	if len(s.Scopes) == 0 {
		s.Scopes = p.Scopes
	}
	return s
}

// Presets is the presets to choose from.
type Presets []Preset

// Names lists the presets' names.
func (all Presets) Names() (names []string) {
	for _, p := range all {
		names = append(names, p.Name)
	}
	return names
}

// Find returns the preset of a name, in any case. The empty name gives the zero Preset, which turns the waivers off.
func (all Presets) Find(name string) (Preset, error) {
	if name == "" {
		return Preset{}, nil
	}
	if i := slices.Index(all.Names(), strings.ToLower(name)); i >= 0 {
		return all[i], nil
	}
	return Preset{}, fmt.Errorf("must be among %s", strings.Join(all.Names(), ", "))
}
