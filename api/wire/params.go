package wire

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/jsonobject"
)

// Params is a request's parameters. An empty one is the same as none. A fault
// counts only in a parameter that is read, so unknown ones are truly ignored:
// read what you need, then check Err.
type Params struct {
	values map[string][]string
	faults map[string]string
	// uploads names the parameters that came as files.
	uploads []string
	err     error
}

func newParams() *Params { return &Params{values: map[string][]string{}, faults: map[string]string{}} }

func (p *Params) add(name, value string) {
	if value != "" {
		p.values[name] = append(p.values[name], value)
	}
}

// Query reads the URL's parameters.
func Query(r *http.Request) *Params {
	p := newParams()
	p.addEncoded(r.URL.RawQuery)
	return p
}

// addEncoded differs from url.ParseQuery in taking a semicolon as data.
func (p *Params) addEncoded(encoded string) {
	for pair := range strings.SplitSeq(encoded, "&") {
		rawName, rawValue, _ := strings.Cut(pair, "=")
		name, _ := url.QueryUnescape(rawName)
		value, err := url.QueryUnescape(rawValue)
		if err != nil {
			p.faults[name] = "is not correctly percent-encoded"
		}
		p.add(name, value)
	}
}

// Form reads the parameters of a form or JSON body. A multipart form may be
// longer than MaxBodyBytes by uploadBytes.
func Form(r *http.Request, uploadBytes int) (*Params, error) {
	p, kind := newParams(), mediaType(r)
	if kind == "multipart/form-data" && r.ContentLength != 0 {
		return p, p.addMultipart(r, uploadBytes)
	}
	body, err := ReadBody(r, MaxBodyBytes)
	switch {
	case err != nil || len(body) == 0:
	case body[0] == '{' && json.Valid(body): // No form looks like this, whatever curl -d calls it.
		err = p.addJSON(body)
	case kind == "application/x-www-form-urlencoded", kind == "":
		p.addEncoded(string(body))
	case kind == "application/json":
		err = p.addJSON(body)
	default:
		err = domain.Refuse(domain.InvalidRequest, "Content-Type must be application/x-www-form-urlencoded or application/json")
	}
	return p, err
}

func (p *Params) addJSON(body []byte) error {
	all, err := jsonobject.Split(body)
	for _, m := range all {
		var value string
		var list []string
		if m.Name == "resource" && json.Unmarshal(m.Value, &list) == nil { // The one parameter that has several values.
			p.values[m.Name] = append(p.values[m.Name], list...)
		} else if json.Unmarshal(m.Value, &value) != nil {
			p.faults[m.Name] = "must be a string"
		}
		p.add(m.Name, value)
	}
	return err
}

// Set replaces the values of a parameter.
func (p *Params) Set(name string, values ...string) { p.values[name] = values }

// AddQuery adds the URL's parameters to those of the body.
func (p *Params) AddQuery(r *http.Request) { p.addEncoded(r.URL.RawQuery) }

// Get returns the one value of a parameter that goes by any of these names.
func (p *Params) Get(names ...string) string {
	values := p.List(names...)
	if len(values) == 0 {
		return ""
	}
	if slices.ContainsFunc(values, func(v string) bool { return v != values[0] }) {
		p.fail(names[0], "was sent more than once, with different values")
	}
	return values[0]
}

// Peek returns a parameter's first value, and records no error even if it is malformed or repeated.
func (p *Params) Peek(name string) string { return cmp.Or(p.values[name]...) }

// Digest is the same for requests with the same parameters, however they were encoded.
func (p *Params) Digest() string {
	sum := sha256.Sum256([]byte(url.Values(p.values).Encode()))
	return hex.EncodeToString(sum[:])
}

// Require is Get for a parameter that must be there.
func (p *Params) Require(name string) string {
	value := p.Get(name)
	if value == "" {
		p.fail(name, "is required")
	}
	return value
}

// List returns every value of a parameter.
func (p *Params) List(names ...string) []string {
	var values []string
	for _, name := range names {
		if fault := p.faults[name]; fault != "" {
			p.fail(name, fault)
		}
		values = append(values, p.values[name]...)
	}
	return values
}

func (p *Params) fail(name, problem string) {
	if p.err == nil {
		p.err = domain.Refuse(domain.InvalidRequest, "%s %s", name, problem)
	}
}

// Err is the first fault among the parameters read so far.
func (p *Params) Err() error { return p.err }
