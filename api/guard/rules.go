package guard

import (
	"cmp"
	"errors"
	"net/http"
	"net/url"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/grantlog/grantlog/domain"
)

// Caller says on whose behalf a token must be. The zero value is a user's, since
// an app can get a token for itself without anyone's consent.
type Caller string

// The other callers.
const (
	AppAlone Caller = "app"
	Anyone   Caller = "any"
)

func (c Caller) check(grant domain.Grant) error {
	switch {
	case c == "" && grant.ActsAsItself():
		return domain.Refuse(domain.InsufficientScope, "this route needs a token that was issued for a user")
	case c == AppAlone && !grant.ActsAsItself():
		return domain.Refuse(domain.InsufficientScope, "this route needs a token from the client credentials grant")
	}
	return nil
}

// Rule says which scope a route needs, and which service answers it.
type Rule struct {
	// Method is empty for every method. GET covers HEAD.
	Method string
	// Path may have {name} for one segment, and end in * for any number.
	Path   string
	Scope  string
	Caller Caller
	// Audience must be in the token's aud. It is the issuer if empty.
	Audience string
	// Upstream is nil for a rule that only decides.
	Upstream *url.URL
	// Respell, if set, changes how the rule's refusals are spelled.
	Respell func(error) error
}

var (
	errNoRoute   = domain.Refuse(domain.NotFound, "there is no such route")
	errAmbiguous = domain.Refuse(domain.InvalidRequest, "services could read this path in different ways: "+
		"it must have no dot segments, doubled or encoded slashes, backslashes, control characters, double encoding, or any of ; ? #")

	stillEncoded = regexp.MustCompile(`%([0-9a-fA-F]{2}|[uU])`)
)

// segmentsOf decodes an escaped path. It refuses one that a service might
// rewrite before routing, as then no match of ours would be the one that counts.
func segmentsOf(escaped string) ([]string, error) {
	if !strings.HasPrefix(escaped, "/") || strings.ContainsAny(escaped, "?#") {
		return nil, errAmbiguous
	}
	segments := strings.Split(escaped[1:], "/")
	for i, raw := range segments {
		segment, err := url.PathUnescape(raw)
		unfit := func(r rune) bool { return r < ' ' || r == 0x7f || strings.ContainsRune(`/\;?#`, r) }
		onlyDots := strings.Trim(segment, ". ") == "" && (segment != "" || i < len(segments)-1)
		if err != nil || onlyDots || !domain.Storable(segment) || strings.ContainsFunc(segment, unfit) || stillEncoded.MatchString(segment) {
			return nil, errAmbiguous
		}
		segments[i] = segment
	}
	return segments, nil
}

func (r Rule) segments() []string { return strings.Split(r.Path[1:], "/") }

func isVariable(segment string) bool {
	return strings.HasPrefix(segment, "{") && strings.IndexAny(segment[1:], "{}:.*") == len(segment)-2 && strings.HasSuffix(segment, "}")
}

func (r Rule) checkPath() error {
	segments, err := segmentsOf(r.Path)
	for i, segment := range segments {
		wild := (strings.ContainsAny(segment, "*{}<>[]()^$|") || strings.HasPrefix(segment, ":")) && !isVariable(segment) && (segment != "*" || i < len(segments)-1)
		if wild || segment != r.segments()[i] || segment == "" && i > 0 {
			err = errAmbiguous
		}
	}
	if err != nil {
		return errors.New("path must look like /api/orders, /api/orders/{id} or /api/orders/*, with no trailing slash and nothing encoded")
	}
	return nil
}

func (r Rule) matches(method string, segments []string, same func(a, b string) bool) bool {
	if r.Method != "" && r.Method != method && (r.Method != http.MethodGet || method != http.MethodHead) {
		return false
	}
	pattern := r.segments()
	for i, want := range pattern {
		switch {
		case want == "*":
			return true
		case i == len(segments), isVariable(want) && segments[i] == "", !isVariable(want) && !same(want, segments[i]):
			return false
		}
	}
	return len(pattern) == len(segments)
}

func (r Rule) demandsSame(other Rule) bool {
	return r.Scope == other.Scope && r.Caller == other.Caller && r.Audience == other.Audience
}

// rank sorts the most specific rule first: segment by segment a name, then {name}, then *; then by how few methods it covers.
func (r Rule) rank() string {
	var rank strings.Builder
	for _, segment := range r.segments() {
		switch {
		case segment == "*":
			rank.WriteByte('5')
		case isVariable(segment):
			rank.WriteByte('4')
		default:
			rank.WriteByte('3')
		}
	}
	switch r.Method {
	case "":
		return rank.String() + "2"
	case http.MethodGet:
		return rank.String() + "1"
	}
	return rank.String() + "0"
}

// table is rules with the most specific first.
type table []Rule

func tableOf(rules []Rule) table {
	return slices.SortedStableFunc(slices.Values(rules), func(a, b Rule) int { return cmp.Compare(a.rank(), b.rank()) })
}

// find returns the rule for a request, or nil. Many routers ignore case, a
// trailing slash or an extension, so no such reading may lead to a closer rule.
func (t table) find(method string, segments []string) (*Rule, error) {
	first := func(segments []string, same func(a, b string) bool) int {
		if i := slices.IndexFunc(t, func(r Rule) bool { return r.matches(strings.ToUpper(method), segments, same) }); i >= 0 {
			return i
		}
		return len(t)
	}
	exact := first(segments, func(a, b string) bool { return a == b })
	for _, reading := range looseReadings(segments) {
		if loose := first(reading, strings.EqualFold); loose < exact && (exact == len(t) || !t[loose].demandsSame(t[exact])) {
			return nil, lookalike(exact < len(t))
		}
	}
	if exact == len(t) {
		return nil, nil
	}
	return &t[exact], nil
}

func looseReadings(segments []string) [][]string {
	trimmed := segments
	if last := len(segments) - 1; last > 0 && segments[last] == "" {
		trimmed = segments[:last]
	}
	bare, last := slices.Clone(trimmed), len(trimmed)-1
	bare[last] = strings.TrimSpace(strings.TrimSuffix(bare[last], path.Ext(bare[last])))
	return [][]string{segments, trimmed, bare}
}

func lookalike(routed bool) error {
	if !routed {
		return domain.Refuse(domain.NotFound, "there is no such route: check the path's case, and leave out any trailing slash or extension")
	}
	return domain.Refuse(domain.InvalidRequest, "this path differs from another route's only in case, a trailing slash or an extension")
}
