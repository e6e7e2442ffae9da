package oauth

import (
	"cmp"
	"net/http"

	"github.com/grantlog/grantlog/api/wire"
	"github.com/grantlog/grantlog/domain"
)

func (s *server) userInfo(_ http.ResponseWriter, r *http.Request) (any, error) {
	token, err := s.readAccessToken(r)
	if err != nil {
		return nil, err
	}
	if token == "" {
		return nil, wire.ErrNoToken
	}
	return s.Commands.UserInfo(r.Context(), token)
}

// readAccessToken takes the header or a form body (RFC 6750 §2), or else a
// first-party app's cookie.
func (s *server) readAccessToken(r *http.Request) (string, error) {
	inHeader, err := wire.Credentials(r, "Bearer")
	if err != nil || r.Method != http.MethodPost {
		return cmp.Or(inHeader, s.Site.ReadCookie(r, wire.AccessTokenCookie)), err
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
