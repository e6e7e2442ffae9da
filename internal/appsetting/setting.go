// Package appsetting declares each setting of an app once. The management API,
// self-registration, the portal's forms, the command line's flags and `apply`
// all follow from the table All. What makes a value valid is decided in domain.
package appsetting

import (
	"reflect"

	"github.com/grantlog/grantlog/domain"
)

// Setting describes one field of domain.AppSettings.
type Setting struct {
	// Name is the JSON member, the YAML key, the form field and the key in domain.FieldErrors.
	Name string
	Kind *Kind
	// Field returns a pointer to the field, which has the Go type that Kind names.
	Field func(*domain.AppSettings) any
	SetBy Permission
	// SelfService lets an app that registers itself send the setting in its metadata.
	SelfService bool
	// ShowEmpty keeps the member in the management API's view of an app when it is empty, zero or false.
	ShowEmpty bool
	Flag      Flag
	Form      Control
}

// Permission says who may change a setting. The forms go by it, domain enforces
// it, and a test fails if the two disagree.
type Permission int

// An admin may change every setting.
const (
	Owner Permission = iota
	OwnerWithApproval
	AdminOnly
)

// Flag is a setting's flag on `grantlog app create` and `update`. There is none if Name is empty.
type Flag struct {
	Name, Help string
	// SplitCommas lets one use of a list's flag give several items.
	SplitCommas bool
}

// Get returns the setting's value.
func (s Setting) Get(settings domain.AppSettings) any { return s.field(&settings).Interface() }

// Set stores a value of the setting's Go type. nil clears the setting.
func (s Setting) Set(settings *domain.AppSettings, value any) {
	if field := s.field(settings); value == nil {
		field.SetZero()
	} else {
		field.Set(reflect.ValueOf(value).Convert(field.Type()))
	}
}

// IsEmpty reports whether the setting is empty, zero or false.
func (s Setting) IsEmpty(settings domain.AppSettings) bool {
	field := s.field(&settings)
	return field.IsZero() || field.Kind() == reflect.Slice && field.Len() == 0
}

func (s Setting) field(settings *domain.AppSettings) reflect.Value {
	return reflect.ValueOf(s.Field(settings)).Elem()
}

// Items returns the value of a List or of Scopes.
func (s Setting) Items(settings domain.AppSettings) []string {
	return s.field(&settings).Convert(reflect.TypeFor[[]string]()).Interface().([]string)
}
