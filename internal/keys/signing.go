package keys

import (
	"crypto/rsa"
	"crypto/sha256"
	"crypto/x509"
	"errors"
	"fmt"
	"math/big"

	"github.com/golang-jwt/jwt/v5"
)

// JWK is a public signing key (RFC 7517).
type JWK struct {
	Type      string `json:"kty"`
	Use       string `json:"use"`
	Algorithm string `json:"alg"`
	ID        string `json:"kid"`
	Modulus   string `json:"n"`
	Exponent  string `json:"e"`
}

type signingKey struct {
	private *rsa.PrivateKey
	public  JWK
}

func parseSigningKey(der []byte) (signingKey, error) {
	parsed, err := x509.ParsePKCS8PrivateKey(der)
	private, isRSA := parsed.(*rsa.PrivateKey)
	if err != nil || !isRSA {
		return signingKey{}, errors.New("the key ring holds a signing key that this release cannot use")
	}
	n := base64URL.EncodeToString(private.N.Bytes())
	e := base64URL.EncodeToString(big.NewInt(int64(private.E)).Bytes())
	thumbprint := sha256.Sum256(fmt.Appendf(nil, `{"e":%q,"kty":"RSA","n":%q}`, e, n)) // RFC 7638
	public := JWK{Type: "RSA", Use: "sig", Algorithm: "RS256", ID: base64URL.EncodeToString(thumbprint[:]), Modulus: n, Exponent: e}
	return signingKey{private: private, public: public}, nil
}

// PublicKeys lists the keys that verify our JWTs.
func (r *Ring) PublicKeys() []JWK {
	public := make([]JWK, len(r.signing))
	for i, k := range r.signing {
		public[i] = k.public
	}
	return public
}

func (r *Ring) sign(typ string, claims jwt.Claims) (string, error) {
	k := r.signing[len(r.signing)-1]
	token := jwt.NewWithClaims(jwt.SigningMethodRS256, claims)
	token.Header["typ"], token.Header["kid"] = typ, k.public.ID
	return token.SignedString(k.private)
}

var errForeignJWT = errors.New("not a JWT of this kind from this server")

// verifier finds the public key for a JWT of one type, so that a token of one
// kind never passes for another (RFC 8725 §3.11).
func (r *Ring) verifier(typ string) jwt.Keyfunc {
	return func(token *jwt.Token) (any, error) {
		for _, k := range r.signing {
			if token.Header["typ"] == typ && token.Header["kid"] == k.public.ID {
				return &k.private.PublicKey, nil
			}
		}
		return nil, errForeignJWT
	}
}
