// Package wire is the HTTP plumbing that every audience of the API shares:
// reading requests, writing answers and errors, URLs and cookies.
package wire

import (
	"net/url"
	"strings"

	"github.com/grantlog/grantlog/internal/issuer"
)

// Site is the server's address, with the cookies and token checks that depend on it.
type Site struct{ issuer.Address }

// ParseSite checks an issuer's URL.
func ParseSite(issuerURL string) (Site, error) {
	address, err := issuer.Parse(issuerURL)
	return Site{address}, err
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
