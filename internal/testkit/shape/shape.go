// Package shape lists what a Go type puts in JSON, for the tests that pin stored formats.
package shape

import (
	"cmp"
	"encoding"
	"reflect"
	"strings"
)

// Visit hears of one field: its path of JSON names, and its kind of value.
// It returns whether to go on to the fields inside that one.
type Visit func(path, kind string, field reflect.StructField) (descend bool)

// Walk visits every field inside a type. Renaming a Go type or field, or moving
// fields into an embedded struct, changes no path and no kind.
func Walk(t reflect.Type, path string, visit Visit) {
	switch Kind(t) {
	case "list", "map":
		Walk(t.Elem(), path+"[]", visit)
	case "pointer":
		Walk(t.Elem(), path, visit)
	case "object":
		for field := range t.Fields() {
			switch name, _, _ := strings.Cut(field.Tag.Get("json"), ","); {
			case field.Anonymous && name == "" && field.Tag.Get("format") == "":
				Walk(field.Type, path, visit)
			case field.IsExported() && name != "-":
				if inner := path + "." + cmp.Or(name, field.Name); visit(inner, Kind(field.Type), field) {
					Walk(field.Type, inner, visit)
				}
			}
		}
	}
}

// Kind names what a type is stored as.
func Kind(t reflect.Type) string {
	switch kind := t.Kind(); {
	case t.Implements(reflect.TypeFor[encoding.TextMarshaler]()):
		return t.String()
	case kind == reflect.Slice && t.Elem().Kind() == reflect.Uint8:
		return "bytes"
	case kind == reflect.Slice, kind == reflect.Array:
		return "list"
	case kind == reflect.Struct:
		return "object"
	case kind == reflect.Pointer:
		return "pointer"
	default:
		return kind.String()
	}
}
