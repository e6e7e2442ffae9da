package wire

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"reflect"
	"strings"
	"unicode/utf8"

	"github.com/grantlog/grantlog/domain"
)

// MaxBodyBytes limits every request body that is not a logo.
const MaxBodyBytes = 64 << 10

// ReadBody reads a whole body of at most limit bytes.
func ReadBody(r *http.Request, limit int) ([]byte, error) {
	tooLarge := TooLarge(http.StatusRequestEntityTooLarge, "request body", limit)
	if r.ContentLength > int64(limit) {
		return nil, tooLarge
	}
	body, err := io.ReadAll(io.LimitReader(r.Body, int64(limit)+1))
	switch {
	case err != nil:
		return nil, domain.Refuse(domain.InvalidRequest, "the request body was cut short")
	case len(body) > limit:
		return nil, tooLarge
	}
	return body, nil
}

func mediaType(r *http.Request) string {
	name, _, _ := strings.Cut(r.Header.Get("Content-Type"), ";")
	return strings.ToLower(strings.TrimSpace(name))
}

type member struct {
	name  string
	value json.RawMessage
}

var errNotAnObject = domain.Refuse(domain.InvalidRequest, "the request body must be one JSON object")

// members splits a JSON object, keeping repeats, which a decoder would
// silently resolve. It refuses invalid UTF-8, which a decoder would repair.
func members(body []byte) ([]member, error) {
	body = bytes.TrimSpace(bytes.TrimPrefix(body, []byte("\xef\xbb\xbf")))
	switch {
	case len(body) == 0:
		return nil, nil
	case !utf8.Valid(body):
		return nil, domain.Refuse(domain.InvalidRequest, "the request body must be valid UTF-8")
	case body[0] != '{' || !json.Valid(body):
		return nil, errNotAnObject
	}
	decoder := json.NewDecoder(bytes.NewReader(body))
	_, err := decoder.Token()
	var all []member
	for err == nil && decoder.More() {
		var m member
		var name json.Token
		if name, err = decoder.Token(); err == nil {
			m.name, _ = name.(string)
			err = decoder.Decode(&m.value)
		}
		all = append(all, m)
	}
	return all, err
}

// ReadJSON fills a struct from a JSON body.
func ReadJSON(r *http.Request, into any) error {
	body, err := ReadBody(r, MaxBodyBytes)
	if err != nil {
		return err
	}
	_, err = DecodeObject(body, into)
	return err
}

// DecodeObject fills a struct from a JSON object, and returns the names that
// the struct has no field for. Values of the wrong type are domain.FieldErrors.
func DecodeObject(object []byte, into any) (unknown []string, err error) {
	all, err := members(object)
	if err != nil {
		return nil, err
	}
	fields, seen, problems := fieldsByName(into), map[string][]byte{}, domain.FieldErrors{}
	for _, m := range all {
		field, known := fields[m.name]
		switch earlier, repeated := seen[m.name]; {
		case !known:
			unknown = append(unknown, m.name)
		case repeated && !bytes.Equal(earlier, m.value):
			problems[m.name] = "was sent twice with different values"
		default:
			if err := json.Unmarshal(m.value, field); err != nil {
				problems[m.name] = typeProblem(err)
			}
		}
		seen[m.name] = m.value
	}
	if len(problems) > 0 {
		return unknown, problems
	}
	return unknown, nil
}

func fieldsByName(pointer any) map[string]any {
	value, fields := reflect.ValueOf(pointer).Elem(), map[string]any{}
	for _, field := range reflect.VisibleFields(value.Type()) {
		if name, _, _ := strings.Cut(field.Tag.Get("json"), ","); name != "" {
			fields[name] = value.FieldByIndex(field.Index).Addr().Interface()
		}
	}
	return fields
}

// BadValue is a field's own word on why it did not decode.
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

// Optional is a JSON member that may be absent. null sets it to the zero value.
type Optional[T any] struct {
	Value T
	Set   bool
}

// Some is a member that is present.
func Some[T any](value T) Optional[T] { return Optional[T]{Value: value, Set: true} }

// UnmarshalJSON implements json.Unmarshaler.
func (o *Optional[T]) UnmarshalJSON(raw []byte) error {
	o.Set = true
	return json.Unmarshal(raw, &o.Value)
}

// CopyTo overwrites a value if the member is present.
func (o Optional[T]) CopyTo(target *T) {
	if o.Set {
		*target = o.Value
	}
}
