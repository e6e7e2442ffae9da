package manifest

import (
	"reflect"
	"slices"
	"strings"

	"github.com/grantlog/grantlog/api/dialect"
	"github.com/grantlog/grantlog/api/manage"
	"github.com/grantlog/grantlog/api/wire"
	"github.com/grantlog/grantlog/domain"
)

// entry is the fields of a scope or an app that are not empty, in the file's order.
type entry []field

type field struct {
	name  string
	value any
}

func scopeEntry(scope domain.Scope) entry { return entryOf(scope, scope) }

// appEntry leaves out an uploaded logo, which a file cannot hold.
func appEntry(settings domain.AppSettings) entry {
	settings.LogoHash = ""
	e := settingsEntry(settings)
	// What the preset would turn on must be written as off.
	for _, f := range settingsEntry(dialect.All.Of(settings).SetUp(settings).Normal()) {
		if f.value == true && e.get(f.name) == nil {
			e = append(e, field{f.name, false})
		}
	}
	return e
}

func settingsEntry(settings domain.AppSettings) entry {
	return entryOf(manage.AppPatch{}, manage.ViewApp(wire.Site{}, domain.App{AppSettings: settings}))
}

// entryOf takes from view the fields whose JSON names shape has.
func entryOf(shape, view any) (e entry) {
	values := map[string]reflect.Value{}
	for _, f := range reflect.VisibleFields(reflect.TypeOf(view)) {
		values[jsonName(f)] = reflect.ValueOf(view).FieldByIndex(f.Index)
	}
	for _, f := range reflect.VisibleFields(reflect.TypeOf(shape)) {
		if value := values[jsonName(f)]; !f.Anonymous && !value.IsZero() && (value.Kind() != reflect.Slice || value.Len() > 0) {
			e = append(e, field{jsonName(f), value.Interface()})
		}
	}
	return e
}

func jsonName(f reflect.StructField) string {
	name, _, _ := strings.Cut(f.Tag.Get("json"), ",")
	return name
}

func (e entry) get(name string) any {
	if i := slices.IndexFunc(e, func(f field) bool { return f.name == name }); i >= 0 {
		return e[i].value
	}
	return nil
}

// Difference is one field's change. An empty value is nil.
type Difference struct {
	Name string `json:"name"`
	From any    `json:"from"`
	To   any    `json:"to"`
}

func differences(from, to entry) (found []Difference) {
	for _, f := range to {
		if old := from.get(f.name); !reflect.DeepEqual(old, f.value) {
			found = append(found, Difference{Name: f.name, From: old, To: f.value})
		}
	}
	for _, f := range from {
		if to.get(f.name) == nil {
			found = append(found, Difference{Name: f.name, From: f.value})
		}
	}
	return found
}
