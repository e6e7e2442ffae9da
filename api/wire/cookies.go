package wire

import (
	"cmp"
	"net/http"
	"strings"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/keys"
)

// Cookies makes and reads the values that tie a browser to a session.
type Cookies struct{ ring *keys.Ring }

// NewCookies returns Cookies that work on every node.
func NewCookies(ring *keys.Ring) Cookies { return Cookies{ring: ring} }

// ForSession is the value that a browser presents for a session.
func (c Cookies) ForSession(login domain.Login) string {
	return c.ring.Mint(keys.SessionCookie, keys.Token{ID: login.Session.SessionID})
}

// SessionOf returns the session that a cookie names, live or not, or uuid.Nil if we did not make the cookie.
func (c Cookies) SessionOf(cookie string) uuid.UUID {
	token, _ := c.ring.Check(keys.SessionCookie, cookie)
	return token.ID
}

// FormToken ties a form to the user who was shown it.
func (c Cookies) FormToken(login domain.Login) string { return c.ring.FormToken(login.User.ID) }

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
	if s.Port != "" {
		name += "_" + s.Port
	}
	switch {
	case !s.Secure:
		return name
	case s.Base == "":
		return "__Host-" + name
	}
	return "__Secure-" + name
}

// Cookie makes one of our cookies. A lifetime of zero deletes it.
func (s Site) Cookie(name, value string, lifetime time.Duration) *http.Cookie {
	cookie := &http.Cookie{Name: s.cookieName(name), Value: value, Path: s.Base + "/", MaxAge: int(lifetime.Seconds()),
		HttpOnly: true, Secure: s.Secure, SameSite: http.SameSiteLaxMode}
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

// CookieSet returns the value that a response's headers give one of our cookies, which is "" if they delete it.
func (s Site) CookieSet(header http.Header, name string) (value string, set bool) {
	for _, cookie := range (&http.Response{Header: header}).Cookies() {
		if cookie.Name == s.cookieName(name) {
			value, set = cookie.Value, true
		}
	}
	return value, set
}
