// Package issuer checks the public URL of a server, and makes the URLs under it.
package issuer

import (
	"errors"
	"net/url"
	"regexp"
	"strings"

	"github.com/grantlog/grantlog/domain"
)

// Address is where the server lives, taken from configuration and never from a request.
type Address struct {
	// Issuer has no trailing slash.
	Issuer string
	// Origin and Base are the two halves of Issuer. Base may be empty.
	Origin, Base string
	// Loopback says that only this machine can reach the issuer.
	Loopback bool
	// Secure says that the issuer uses HTTPS.
	Secure bool
	// Port is empty unless the issuer names one.
	Port string
}

var plainPath = regexp.MustCompile(`^(/[A-Za-z0-9_~-][A-Za-z0-9._~-]*)*$`)

// Parse checks an issuer (RFC 8414 §2).
func Parse(issuer string) (Address, error) {
	issuer = strings.TrimRight(strings.TrimSpace(issuer), "/")
	u, err := url.Parse(issuer)
	switch {
	case err != nil || u.Hostname() == "" || u.Scheme != "https" && u.Scheme != "http":
		return Address{}, errors.New("must be the server's public URL, such as https://id.example.com")
	case u.Scheme == "http" && !domain.IsLoopback(u.Hostname()):
		return Address{}, errors.New("must start with https:// unless its host is loopback")
	case u.User != nil || strings.ContainsAny(issuer, "?#"):
		return Address{}, errors.New("must have no user, query or fragment")
	case !plainPath.MatchString(u.EscapedPath()):
		return Address{}, errors.New("must have a path of only letters, digits and -._~")
	}
	return Address{Issuer: issuer, Origin: u.Scheme + "://" + u.Host, Base: u.Path,
		Loopback: domain.IsLoopback(u.Hostname()), Secure: u.Scheme == "https", Port: u.Port()}, nil
}

// URL makes a route's public URL.
func (a Address) URL(route string) string { return a.Issuer + route }

// LogoURL is where an app's logo is, or "" if it has none.
func (a Address) LogoURL(app domain.AppSettings) string {
	if app.LogoHash != "" {
		return a.URL("/logos/" + app.LogoHash)
	}
	return app.LogoURI
}
