package wire

import (
	"net/http"
	"strings"

	"github.com/grantlog/grantlog/commands"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/keys"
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
func (s Site) Presented(r *http.Request) (p commands.Presentation, err error) {
	if p.Token, err = Credentials(r, "DPoP"); p.Token != "" {
		p.DPoP = s.DPoPOf(r)
		return p, err
	}
	p.Token, err = Bearer(r)
	return p, err
}

// Access accepts a request that carries a live access token.
func (b Backend) Access(r *http.Request) (commands.Access, error) {
	presented, err := b.Site.Presented(r)
	if err != nil {
		return commands.Access{}, err
	}
	return b.Commands.CheckPresentation(r.Context(), presented)
}

// Login accepts a request that carries the login token of a live session.
func (b Backend) Login(r *http.Request) (commands.Login, error) {
	token, err := Bearer(r)
	if err != nil {
		return commands.Login{}, err
	}
	bearer, err := b.Commands.CheckBearer(r.Context(), token, false)
	return bearer.Login, err
}
