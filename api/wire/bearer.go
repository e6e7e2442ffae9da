package wire

import (
	"net/http"

	"github.com/grantlog/grantlog/commands"
	"github.com/grantlog/grantlog/domain"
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

// Access accepts a request that carries a live access token.
func (b Backend) Access(r *http.Request) (commands.Access, error) {
	token, err := Bearer(r)
	if err != nil {
		return commands.Access{}, err
	}
	return b.Commands.CheckAccess(r.Context(), token)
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
