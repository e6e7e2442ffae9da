package oauth

import (
	"cmp"
	"errors"
	"net/http"

	"github.com/grantlog/grantlog/api/wire"
	"github.com/grantlog/grantlog/domain"
)

func (s *server) userInfo(_ http.ResponseWriter, r *http.Request) (any, error) {
	presented, err := s.Site.Presented(r)
	if err == nil || errors.Is(err, wire.ErrNoToken) {
		presented.Token, err = s.readAccessToken(r, presented.Token)
	}
	if err == nil && presented.Token == "" {
		err = wire.ErrNoToken
	}
	if err != nil {
		return nil, err
	}
	return s.Tokens.UserInfo(r.Context(), presented)
}

// readAccessToken takes the header or a form body (RFC 6750 §2), or else a
// first-party app's cookie.
func (s *server) readAccessToken(r *http.Request, inHeader string) (string, error) {
	if r.Method != http.MethodPost {
		return cmp.Or(inHeader, s.Site.ReadCookie(r, wire.AccessTokenCookie)), nil
	}
	params, err := wire.Form(r, 0)
	if err != nil {
		return "", err
	}
	inBody := params.Get("access_token")
	if inHeader != "" && inBody != "" && inHeader != inBody {
		return "", domain.Refuse(domain.InvalidRequest, "access_token in the body differs from the one in the Authorization header")
	}
	return cmp.Or(inHeader, inBody), params.Err()
}
