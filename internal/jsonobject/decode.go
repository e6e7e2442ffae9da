// Package jsonobject reads and writes JSON objects one member at a time, so that
// an error can name its member and an answer can keep its members in order.
package jsonobject

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"maps"
	"reflect"
	"strings"
	"unicode/utf8"

	"github.com/grantlog/grantlog/domain"
)

// RawMember is a member whose value has not been decoded yet.
type RawMember struct {
	Name  string
	Value json.RawMessage
}

var errNotAnObject = domain.Refuse(domain.InvalidRequest, "the request body must be one JSON object")

// Split lists an object's members. Unlike encoding/json it keeps a repeated
// member, and refuses invalid UTF-8 instead of repairing it.
func Split(object []byte) ([]RawMember, error) {
	object = bytes.TrimSpace(bytes.TrimPrefix(object, []byte("\xef\xbb\xbf")))
	switch {
	case len(object) == 0:
		return nil, nil
	case !utf8.Valid(object):
		return nil, domain.Refuse(domain.InvalidRequest, "the request body must be valid UTF-8")
	case object[0] != '{' || !json.Valid(object):
		return nil, errNotAnObject
	}
	decoder := json.NewDecoder(bytes.NewReader(object))
	_, err := decoder.Token()
	var all []RawMember
	for err == nil && decoder.More() {
		var m RawMember
		var name json.Token
		if name, err = decoder.Token(); err == nil {
			m.Name, _ = name.(string)
			err = decoder.Decode(&m.Value)
		}
		all = append(all, m)
	}
	return all, err
}

// Extensible is a struct that takes more members than its tagged fields.
type Extensible interface {
	// ExtraMembers maps each further name to what json.Unmarshal should fill.
	ExtraMembers() map[string]any
}

// Decode fills a struct from a JSON object, and returns the names that the
// struct does not take. Values of the wrong type are domain.FieldErrors.
func Decode(object []byte, into any) (unknown []string, err error) {
	all, err := Split(object)
	if err != nil {
		return nil, err
	}
	targets, seen, problems := targetsOf(into), map[string][]byte{}, domain.FieldErrors{}
	for _, m := range all {
		target, known := targets[m.Name]
		switch earlier, repeated := seen[m.Name]; {
		case !known:
			unknown = append(unknown, m.Name)
		case repeated && !bytes.Equal(earlier, m.Value):
			problems[m.Name] = "was sent twice with different values"
		default:
			if err := json.Unmarshal(m.Value, target); err != nil {
				problems[m.Name] = typeProblem(err)
			}
		}
		seen[m.Name] = m.Value
	}
	if len(problems) > 0 {
		return unknown, problems
	}
	return unknown, nil
}

func targetsOf(pointer any) map[string]any {
	value, targets := reflect.ValueOf(pointer).Elem(), map[string]any{}
	for _, field := range reflect.VisibleFields(value.Type()) {
		if name, _, _ := strings.Cut(field.Tag.Get("json"), ","); name != "" {
			targets[name] = value.FieldByIndex(field.Index).Addr().Interface()
		}
	}
	if extensible, ok := pointer.(Extensible); ok {
		maps.Copy(targets, extensible.ExtraMembers())
	}
	return targets
}

// BadValue is an error from UnmarshalJSON whose text is fit to show to the caller.
type BadValue string

func (b BadValue) Error() string { return string(b) }

func typeProblem(err error) string {
	if bad, ok := errors.AsType[BadValue](err); ok {
		return string(bad)
	}
	var wrongType *json.UnmarshalTypeError
	if !errors.As(err, &wrongType) {
		return "is not valid"
	}
	wanted := map[reflect.Kind]string{
		reflect.String: "a string", reflect.Bool: "true or false", reflect.Int: "a whole number", reflect.Slice: "a list of strings",
	}
	return "must be " + cmp.Or(wanted[wrongType.Type.Kind()], "a string")
}
