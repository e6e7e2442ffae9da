package rig

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"maps"
	"net/http"
	"strings"

	"github.com/go-jose/go-jose/v4"
	"github.com/golang-jwt/jwt/v5"
)

// Key is an app's own key, for DPoP proofs and assertions.
type Key struct {
	site    *Site
	Private *ecdsa.PrivateKey
	Public  jose.JSONWebKey
}

// NewKey makes one.
func (s *Site) NewKey() Key {
	private := Must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))(s.T)
	return Key{site: s, Private: private, Public: jose.JSONWebKey{Key: private.Public()}}
}

// Thumbprint is that of RFC 7638.
func (k Key) Thumbprint() string {
	return base64.RawURLEncoding.EncodeToString(Must(k.Public.Thumbprint(crypto.SHA256))(k.site.T))
}

// Set is a JWK set that holds the key.
func (k Key) Set() string {
	return string(Must(json.Marshal(jose.JSONWebKeySet{Keys: []jose.JSONWebKey{k.Public}}))(k.site.T))
}

// sign adds jti and iat. A change replaces a member of the header or else a claim.
func (k Key) sign(header, claims, changes Object) string {
	claims["jti"], claims["iat"] = rand.Text(), k.site.Clock.Now().Unix()
	for name, value := range changes {
		if _, inHeader := header[name]; inHeader {
			header[name] = value
		} else {
			claims[name] = value
		}
	}
	token := jwt.NewWithClaims(jwt.SigningMethodES256, jwt.MapClaims(claims))
	maps.Copy(token.Header, header)
	return Must(token.SignedString(k.Private))(k.site.T)
}

// Proof is a DPoP proof.
func (k Key) Proof(method, url, accessToken string, changes Object) string {
	claims := Object{"htm": method, "htu": url}
	if hash := sha256.Sum256([]byte(accessToken)); accessToken != "" {
		claims["ath"] = base64.RawURLEncoding.EncodeToString(hash[:])
	}
	return k.sign(Object{"typ": "dpop+jwt", "jwk": k.Public}, claims, changes)
}

// Assertion is the parameters of private_key_jwt.
func (k Key) Assertion(app App, changes Object) []string {
	claims := Object{"iss": app.ClientID, "sub": app.ClientID, "aud": k.site.Issuer, "exp": k.site.Clock.Now().Unix() + 60}
	return []string{"client_assertion_type", "urn:ietf:params:oauth:client-assertion-type:jwt-bearer", "client_assertion", k.sign(Object{}, claims, changes)}
}

// Token calls the token endpoint with a proof.
func (k Key) Token(app App, pairs ...string) Reply {
	k.site.T.Helper()
	form := Form(append(pairs, "client_id", app.ClientID)...)
	if app.UsesSecret() {
		form.Set("client_secret", app.Secret)
	}
	return k.site.PostForm("/o/token", form, "DPoP", k.Proof(http.MethodPost, k.site.Issuer+"/o/token", "", nil))
}

// Get presents a bound token.
func (k Key) Get(accessToken, route string) Reply {
	k.site.T.Helper()
	return k.site.Get(route, "Authorization", "DPoP "+accessToken, "DPoP", k.Proof(http.MethodGet, k.site.Issuer+route, accessToken, nil))
}

// JWT returns a token's header and claims, unchecked, to pick fields from.
func (s *Site) JWT(token string) (header, claims Reply) {
	s.T.Helper()
	part := func(i int) Reply {
		return Reply{Body: string(Must(base64.RawURLEncoding.DecodeString(strings.Split(token+".", ".")[i]))(s.T)), t: s.T}
	}
	return part(0), part(1)
}

// Claim is one claim of a JWT, as Reply.Field gives it.
func (s *Site) Claim(token, name string) string {
	_, claims := s.JWT(token)
	return claims.Field(name)
}
