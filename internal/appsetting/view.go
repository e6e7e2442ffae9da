package appsetting

import (
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/jsonobject"
)

// Values lists the settings that are not empty, as JSON values. Passing two such
// lists to jsonobject.Differences says which setting changed from what to what.
func Values(settings domain.AppSettings) jsonobject.Object {
	return members(settings, func(s Setting) bool { return !s.IsEmpty(settings) })
}

// View lists the settings as the management API shows them.
func View(settings domain.AppSettings) jsonobject.Object {
	return members(settings, func(s Setting) bool { return s.ShowEmpty || !s.IsEmpty(settings) })
}

// MetadataOf lists the settings as self-registration shows them. It always has
// redirect_uris, which client libraries require.
func MetadataOf(settings domain.AppSettings) jsonobject.Object {
	return members(settings, func(s Setting) bool { return s.SelfService && (s.Name == redirectURIs || !s.IsEmpty(settings)) })
}

func members(settings domain.AppSettings, include func(Setting) bool) (object jsonobject.Object) {
	for _, s := range All {
		if include(s) {
			object = append(object, jsonobject.Member{Name: s.Name, Value: s.Kind.toJSON(s.Get(settings))})
		}
	}
	return object
}
