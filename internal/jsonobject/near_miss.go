package jsonobject

import (
	"maps"
	"slices"
	"strings"

	"github.com/grantlog/grantlog/domain"
)

// Aliased is a struct whose members go by other names elsewhere, such as on the command line.
type Aliased interface {
	// Aliases maps each other name to the member's own.
	Aliases() map[string]string
}

// CheckUnknown refuses each name that was surely meant for a member of one of the structs: one that
// differs from a member's name or alias only in case, punctuation and a slip or two.
func CheckUnknown(unknown []string, structs ...any) error {
	members := map[string]string{}
	for _, into := range structs {
		if aliased, ok := into.(Aliased); ok {
			for alias, name := range aliased.Aliases() {
				members[bare(alias)] = name
			}
		}
		for name := range targetsOf(into) {
			members[bare(name)] = name
		}
	}
	spellings, problems := slices.Sorted(maps.Keys(members)), domain.FieldErrors{}
	for _, name := range unknown {
		if spelling, near := nearest(bare(name), spellings); near {
			problems[name] = "is not a member: did you mean " + members[spelling] + "?"
		}
	}
	if len(problems) > 0 {
		return problems
	}
	return nil
}

var punctuation = strings.NewReplacer("_", "", "-", "", " ", "", ".", "", "[]", "")

func bare(name string) string { return punctuation.Replace(strings.ToLower(name)) }

// nearest allows a second slip only in a long name, since two make another word of a short one.
func nearest(name string, spellings []string) (string, bool) {
	const long = 9
	for slips := range 3 {
		for _, spelling := range spellings {
			if (slips < 2 || len(spelling) >= long) && within(name, spelling, slips) {
				return spelling, true
			}
		}
	}
	return "", false
}

// within reports whether adding, dropping, replacing or swapping letters at most that often turns a into b.
func within(a, b string, slips int) bool {
	for a != "" && b != "" && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	switch {
	case a == "" || b == "":
		return len(a)+len(b) <= slips
	case slips == 0:
		return false
	case len(a) > 1 && len(b) > 1 && a[0] == b[1] && a[1] == b[0] && within(a[2:], b[2:], slips-1):
		return true
	}
	return within(a[1:], b, slips-1) || within(a, b[1:], slips-1) || within(a[1:], b[1:], slips-1)
}
