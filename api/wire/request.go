package wire

import (
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/google/uuid"
	"github.com/gorilla/mux"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/projections"
)

// Credentials returns what follows a scheme in the Authorization header, or ""
// if the header is absent or uses another scheme.
func Credentials(r *http.Request, scheme string) (string, error) {
	header := r.Header.Get("Authorization")
	for _, other := range r.Header.Values("Authorization") {
		if other != header {
			return "", domain.Refuse(domain.InvalidRequest, "the Authorization header was sent more than once, with different values")
		}
	}
	name, value, _ := strings.Cut(strings.TrimSpace(header), " ")
	if !strings.EqualFold(name, scheme) {
		return "", nil
	}
	return strings.TrimSpace(value), nil
}

// Var returns a part of the route's path, decoded.
func Var(r *http.Request, name string) string {
	value, _ := url.PathUnescape(mux.Vars(r)[name]) // The server has refused bad escapes already.
	return value
}

// IDVar returns a UUID from the route's path. A malformed one names nothing.
func IDVar(r *http.Request, name string) (uuid.UUID, error) {
	id, err := uuid.Parse(Var(r, name))
	if err != nil {
		return uuid.Nil, domain.Refuse(domain.NotFound, "there is no such %s", name)
	}
	return id, nil
}

// Paging reads cursor and limit. Check Err afterwards.
func (p *Params) Paging() projections.Paging {
	paging := projections.Paging{Size: p.Limit()}
	if cursor := p.Get("cursor"); cursor != "" {
		var err error
		if paging.After, err = uuid.Parse(cursor); err != nil {
			p.fail("cursor", "must be the next value of an earlier page")
		}
	}
	return paging
}

// Limit reads the size of a page. Check Err afterwards.
func (p *Params) Limit() int {
	text := p.Get("limit")
	if text == "" {
		return projections.DefaultPageSize
	}
	limit, err := strconv.Atoi(text)
	if err != nil || limit < 1 {
		p.fail("limit", "must be a whole number from 1")
	}
	return min(limit, projections.MaxPageSize)
}
