package jsonobject

import (
	"bytes"
	"encoding/json"
	"reflect"
	"slices"
)

// Member is a name and a value that encoding/json can write.
type Member struct {
	Name  string
	Value any
}

// Object is a JSON object that keeps its members in order.
type Object []Member

// Get returns a member's value, or nil if there is no such member.
func (o Object) Get(name string) any {
	if i := slices.IndexFunc(o, func(m Member) bool { return m.Name == name }); i >= 0 {
		return o[i].Value
	}
	return nil
}

// Without returns a copy that lacks the named members.
func (o Object) Without(names ...string) Object {
	return slices.DeleteFunc(slices.Clone(o), func(m Member) bool { return slices.Contains(names, m.Name) })
}

// MarshalJSON implements json.Marshaler.
func (o Object) MarshalJSON() ([]byte, error) {
	parts := make(Joined, len(o))
	for i, m := range o {
		parts[i] = map[string]any{m.Name: m.Value}
	}
	return parts.MarshalJSON()
}

// Joined is written as one object that has the members of all its parts, in
// order. Each part must encode as a JSON object, and no two may share a name.
type Joined []any

// MarshalJSON implements json.Marshaler.
func (j Joined) MarshalJSON() ([]byte, error) {
	var members [][]byte
	for _, part := range j {
		object, err := json.Marshal(part)
		if err != nil {
			return nil, err
		}
		if inside := object[1 : len(object)-1]; len(inside) > 0 {
			members = append(members, inside)
		}
	}
	return slices.Concat([]byte("{"), bytes.Join(members, []byte(",")), []byte("}")), nil
}

// Difference is the change of one member. From or To is nil where the member is absent.
type Difference struct {
	Name string `json:"name"`
	From any    `json:"from"`
	To   any    `json:"to"`
}

// Differences lists the members that were added or changed, and then those that were removed.
func Differences(from, to Object) (found []Difference) {
	for _, m := range to {
		if old := from.Get(m.Name); !reflect.DeepEqual(old, m.Value) {
			found = append(found, Difference{Name: m.Name, From: old, To: m.Value})
		}
	}
	for _, m := range from {
		if to.Get(m.Name) == nil {
			found = append(found, Difference{Name: m.Name, From: m.Value})
		}
	}
	return found
}
