// Package wire is the HTTP plumbing that every audience of the API shares:
// reading requests, writing answers and errors, URLs and cookies.
package wire

import (
	"errors"
	"net/url"
	"regexp"
	"strings"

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
