package keys

import (
	"crypto/sha256"
	"errors"
	"strconv"
	"time"

	"github.com/golang-jwt/jwt/v5"
	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
)

const (
	accessTokenType = "at+jwt"
	idTokenType     = "JWT"
	loginTokenType  = "login+jwt"
)

// The refusals of a JWT.
var (
	ErrTokenInvalid = domain.Refuse(domain.InvalidToken, "the token is not of this kind, or was not issued by this server")
	ErrTokenExpired = domain.Refuse(domain.InvalidToken, "the token has expired")
)

// AccessToken is the claims of an access token (RFC 9068). Grant and
// Generation say which event issued it.
type AccessToken struct {
	jwt.RegisteredClaims
	// Audience hides the embedded one, which would be written as a list.
	Audience   string    `json:"aud"`
	ClientID   string    `json:"client_id"`
	Scope      string    `json:"scope"`
	AuthTime   int64     `json:"auth_time,omitzero"`
	Grant      uuid.UUID `json:"grant_id"`
	Generation int64     `json:"gen"`
}

// SignAccessToken makes an access token.
func (r *Ring) SignAccessToken(claims AccessToken, now time.Time) (string, error) {
	return r.sign(jwt.SigningMethodRS256, accessTokenType, claims, now)
}

// CheckAccessToken checks the signature, issuer and expiry, but not revocation.
// With ErrTokenExpired it returns the claims too.
func (r *Ring) CheckAccessToken(text, issuer string, now time.Time) (AccessToken, error) {
	var claims AccessToken
	err := parse(text, &claims, jwt.SigningMethodRS256, r.verifier(accessTokenType, now), issuer, now)
	if errors.Is(err, ErrTokenInvalid) {
		return AccessToken{}, err
	}
	return claims, err
}

// SignIDToken makes an ID token, adding the hash that binds it to its access
// token (OpenID Connect Core §3.1.3.6).
func (r *Ring) SignIDToken(claims map[string]any, accessToken string, now time.Time) (string, error) {
	sum := sha256.Sum256([]byte(accessToken))
	claims["at_hash"] = base64URL.EncodeToString(sum[:len(sum)/2])
	return r.sign(jwt.SigningMethodRS256, idTokenType, jwt.MapClaims(claims), now)
}

type loginClaims struct {
	jwt.RegisteredClaims
	Session uuid.UUID `json:"sid"`
}

// SignLoginToken makes the management API's bearer for a session. Its key is
// never published, so no service that trusts our JWKS can take it for an access token.
func (r *Ring) SignLoginToken(issuer string, session domain.Session, now, expiresAt time.Time) (string, error) {
	k, version := r.login.current()
	token := jwt.NewWithClaims(jwt.SigningMethodHS256, loginClaims{
		Session: session.SessionID,
		RegisteredClaims: jwt.RegisteredClaims{
			Issuer: issuer, Subject: session.UserID.String(), IssuedAt: jwt.NewNumericDate(now), ExpiresAt: jwt.NewNumericDate(expiresAt),
		},
	})
	token.Header["typ"], token.Header["kid"] = loginTokenType, strconv.Itoa(version)
	return token.SignedString(k[:])
}

// CheckLoginToken returns the id of the session that the token stands for.
func (r *Ring) CheckLoginToken(text, issuer string, now time.Time) (uuid.UUID, error) {
	var claims loginClaims
	err := parse(text, &claims, jwt.SigningMethodHS256, func(token *jwt.Token) (any, error) {
		id, _ := token.Header["kid"].(string)
		version, _ := strconv.Atoi(id)
		k, known := r.login.version(version)
		if !known {
			return nil, errForeignJWT
		}
		return k[:], nil
	}, issuer, now)
	if err != nil {
		return uuid.Nil, err
	}
	return claims.Session, nil
}

func parse(text string, claims jwt.Claims, method jwt.SigningMethod, findKey jwt.Keyfunc, issuer string, now time.Time) error {
	_, err := jwt.ParseWithClaims(text, claims, findKey, jwt.WithValidMethods([]string{method.Alg()}), jwt.WithStrictDecoding(),
		jwt.WithIssuer(issuer), jwt.WithExpirationRequired(), jwt.WithTimeFunc(func() time.Time { return now }))
	switch {
	case err == nil:
		return nil
	case errors.Is(err, jwt.ErrTokenExpired):
		return ErrTokenExpired
	}
	return ErrTokenInvalid
}
