package jsonobject

import "encoding/json"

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
