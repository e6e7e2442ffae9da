package wire

import (
	"net/http"
	"strings"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/keys"
	"github.com/grantlog/grantlog/queries"
)

// ErrNoToken refuses a request that has no bearer.
var ErrNoToken = domain.Refuse(domain.Unauthenticated, "send a token in the Authorization header, as Bearer")

// Bearer returns the token in the Authorization header, which must have one.
func Bearer(r *http.Request) (string, error) {
	token, err := Credentials(r, "Bearer")
	if err == nil && token == "" {
		err = ErrNoToken
	}
	return token, err
}

// DPoPOf returns a request's proof, which is empty if there is none.
func (s Site) DPoPOf(r *http.Request) *keys.DPoP {
	return &keys.DPoP{Proof: strings.Join(r.Header.Values("DPoP"), ","), Method: r.Method, URL: s.URL(r.URL.EscapedPath())}
}

// Presented reads the access token in the Authorization header, under either scheme.
func (s Site) Presented(r *http.Request) (p queries.Presentation, err error) {
	if p.Token, err = Credentials(r, "DPoP"); p.Token != "" {
		p.DPoP = s.DPoPOf(r)
		return p, err
	}
	p.Token, err = Bearer(r)
	return p, err
}

// Access accepts a request that carries a live access token.
func (b Backend) Access(r *http.Request) (queries.Access, error) {
	presented, err := b.Site.Presented(r)
	if err != nil {
		return queries.Access{}, err
	}
	return b.Tokens.CheckPresentation(r.Context(), presented)
}

// Login accepts a request that carries the login token of a live session.
func (b Backend) Login(r *http.Request) (domain.Login, error) {
	token, err := Bearer(r)
	if err != nil {
		return domain.Login{}, err
	}
	bearer, err := b.Sessions.CheckBearer(r.Context(), token, false)
	return bearer.Login, err
}
