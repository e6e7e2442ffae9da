// Package wire is the HTTP plumbing that every audience of the API shares:
// reading requests, writing answers and errors, URLs and cookies.
package wire

import (
	"cmp"
	"errors"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"time"

	"github.com/grantlog/grantlog/domain"
)

// Site is where the server lives, taken from configuration and never from a request.
type Site struct {
	// Issuer has no trailing slash.
	Issuer string
	// Origin and Base are the two halves of Issuer. Base may be empty.
	Origin, Base string
	// Loopback says that only this machine can reach the issuer.
	Loopback bool
	secure   bool
	port     string
}

var plainPath = regexp.MustCompile(`^(/[A-Za-z0-9_~-][A-Za-z0-9._~-]*)*$`)

// ParseSite checks an issuer (RFC 8414 §2).
func ParseSite(issuer string) (Site, error) {
	issuer = strings.TrimRight(strings.TrimSpace(issuer), "/")
	u, err := url.Parse(issuer)
	switch {
	case err != nil || u.Hostname() == "" || u.Scheme != "https" && u.Scheme != "http":
		return Site{}, errors.New("must be the server's public URL, such as https://id.example.com")
	case u.Scheme == "http" && !domain.IsLoopback(u.Hostname()):
		return Site{}, errors.New("must start with https:// unless its host is loopback")
	case u.User != nil || strings.ContainsAny(issuer, "?#"):
		return Site{}, errors.New("must have no user, query or fragment")
	case !plainPath.MatchString(u.EscapedPath()):
		return Site{}, errors.New("must have a path of only letters, digits and -._~")
	}
	return Site{Issuer: issuer, Origin: u.Scheme + "://" + u.Host, Base: u.Path,
		Loopback: domain.IsLoopback(u.Hostname()), secure: u.Scheme == "https", port: u.Port()}, nil
}

// URL makes a route's public URL.
func (s Site) URL(route string) string { return s.Issuer + route }

// LogoURL is where an app's logo is, or "" if it has none.
func (s Site) LogoURL(app domain.AppSettings) string {
	if app.LogoHash != "" {
		return s.URL("/logos/" + app.LogoHash)
	}
	return app.LogoURI
}

// The cookies that we set.
const (
	SessionCookie     = "session"
	AccessTokenCookie = "access_token"
)

const cookiePrefix = "grantlog_"

// IsOurCookie reports whether a cookie, written as name=value, could be one of ours.
func IsOurCookie(cookie string) bool {
	name, _, _ := strings.Cut(cookie, "=")
	return strings.Contains(cmp.Or(strings.TrimSpace(name), cookie), cookiePrefix)
}

// cookieName adds the port, since cookies ignore it and two servers may share
// a host. The __Host- prefix keeps a sibling domain from planting the cookie.
func (s Site) cookieName(name string) string {
	name = cookiePrefix + name
	if s.port != "" {
		name += "_" + s.port
	}
	switch {
	case !s.secure:
		return name
	case s.Base == "":
		return "__Host-" + name
	}
	return "__Secure-" + name
}

// Cookie makes one of our cookies. A lifetime of zero deletes it.
func (s Site) Cookie(name, value string, lifetime time.Duration) *http.Cookie {
	cookie := &http.Cookie{Name: s.cookieName(name), Value: value, Path: s.Base + "/", MaxAge: int(lifetime.Seconds()),
		HttpOnly: true, Secure: s.secure, SameSite: http.SameSiteLaxMode}
	if cookie.MaxAge == 0 {
		cookie.MaxAge = -1
	}
	return cookie
}

// AccessCookie holds a first-party app's access token. It is Secure on loopback too.
func (s Site) AccessCookie(token string, lifetime time.Duration) *http.Cookie {
	cookie := s.Cookie(AccessTokenCookie, token, lifetime)
	cookie.Secure = true
	return cookie
}

// ReadCookie returns the value of one of our cookies, or "".
func (s Site) ReadCookie(r *http.Request, name string) string {
	cookie, err := r.Cookie(s.cookieName(name))
	if err != nil {
		return ""
	}
	return cookie.Value
}

// WithQuery adds name and value pairs to a URI, leaving out empty values. The
// URI's own query stays byte for byte (RFC 6749 §3.1.2).
func WithQuery(uri string, pairs ...string) string {
	for i := 0; i < len(pairs); i += 2 {
		if pairs[i+1] == "" {
			continue
		}
		switch {
		case !strings.Contains(uri, "?"):
			uri += "?"
		case !strings.HasSuffix(uri, "?") && !strings.HasSuffix(uri, "&"):
			uri += "&"
		}
		// Not every client reads a plus as a space.
		uri += pairs[i] + "=" + strings.ReplaceAll(url.QueryEscape(pairs[i+1]), "+", "%20")
	}
	return uri
}
