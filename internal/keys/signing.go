package keys

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/rsa"
	"crypto/sha256"
	"crypto/x509"
	"errors"
	"fmt"
	"math/big"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/keys/libcrypto"
)

// JWK is a public signing key (RFC 7517).
type JWK struct {
	Type      string `json:"kty"`
	Use       string `json:"use"`
	Algorithm string `json:"alg"`
	ID        string `json:"kid"`
	Modulus   string `json:"n,omitzero"`
	Exponent  string `json:"e,omitzero"`
	Curve     string `json:"crv,omitzero"`
	X         string `json:"x,omitzero"`
	Y         string `json:"y,omitzero"`
}

// keyPair signs with one algorithm.
type keyPair struct {
	private crypto.Signer
	public  JWK
	// signerName is set for RSA, where private may not be Go's.
	signerName string
}

// signingKey is one version: a pair for each algorithm, rotated together. The
// first is RSA, and its kid names the version.
type signingKey []keyPair

// signingSet is one edition of the signing keys, in the order of their schedule.
type signingSet struct {
	edition  int
	schedule domain.SigningKeys
	keys     []signingKey
}

func parseSigningSet(stored []storedSigningKey, edition int) (*signingSet, error) {
	set := &signingSet{edition: edition}
	for _, entry := range stored {
		k, err := entry.parse()
		if err != nil {
			return nil, err
		}
		set.keys = append(set.keys, k)
		set.schedule = append(set.schedule, domain.SigningKey{ID: k[0].public.ID, SignsFrom: entry.SignsFrom, KeptUntil: entry.KeptUntil})
	}
	return set, nil
}

func (s storedSigningKey) parse() (k signingKey, err error) {
	for _, der := range [][]byte{s.PKCS8, s.P256} {
		if der == nil {
			continue
		}
		pair, err := parseKeyPair(der)
		if err != nil {
			return nil, err
		}
		k = append(k, pair)
	}
	return k, nil
}

func parseKeyPair(der []byte) (keyPair, error) {
	encode := base64URL.EncodeToString
	parsed, _ := x509.ParsePKCS8PrivateKey(der) // An error leaves neither type.
	switch private := parsed.(type) {
	case *rsa.PrivateKey:
		n, e := encode(private.N.Bytes()), encode(big.NewInt(int64(private.E)).Bytes())
		id := thumbprint(`{"e":%q,"kty":"RSA","n":%q}`, e, n)
		signer, name := libcrypto.Fastest(private)
		return keyPair{private: signer, signerName: name, public: JWK{Type: "RSA", Use: "sig", Algorithm: "RS256", ID: id, Modulus: n, Exponent: e}}, nil
	case *ecdsa.PrivateKey:
		if point, err := private.PublicKey.Bytes(); err == nil && len(point) == 65 {
			x, y := encode(point[1:33]), encode(point[33:])
			id := thumbprint(`{"crv":"P-256","kty":"EC","x":%q,"y":%q}`, x, y)
			return keyPair{private: private, public: JWK{Type: "EC", Use: "sig", Algorithm: "ES256", ID: id, Curve: "P-256", X: x, Y: y}}, nil
		}
	}
	return keyPair{}, errors.New("the key ring holds a signing key that this release cannot use")
}

// thumbprint is that of RFC 7638.
func thumbprint(format string, members ...any) string {
	sum := sha256.Sum256(fmt.Appendf(nil, format, members...))
	return base64URL.EncodeToString(sum[:])
}

// PublicKeys lists the keys that verify our JWTs, or soon will.
func (r *Ring) PublicKeys(now time.Time) (public []JWK) {
	set := r.signing.Load()
	for i, k := range set.keys {
		if set.schedule[i].Published(now) {
			for _, pair := range k {
				public = append(public, pair.public)
			}
		}
	}
	return public
}

func (r *Ring) sign(method jwt.SigningMethod, typ string, claims jwt.Claims, now time.Time) (string, error) {
	if method == jwt.SigningMethodRS256 {
		method = rs256{method}
	}
	set := r.signing.Load()
	for _, pair := range set.keys[set.schedule.Signer(now)] {
		if pair.public.Algorithm == method.Alg() {
			token := jwt.NewWithClaims(method, claims)
			token.Header["typ"], token.Header["kid"] = typ, pair.public.ID
			return token.SignedString(pair.private)
		}
	}
	return "", fmt.Errorf("the signing key has no %s part: run `grantlog keys rotate --now`", method.Alg())
}

var errForeignJWT = errors.New("not a JWT of this kind from this server")

// verifier finds the public key for a JWT of one type, so that a token of one
// kind never passes for another (RFC 8725 §3.11).
func (r *Ring) verifier(typ string, now time.Time) jwt.Keyfunc {
	return func(token *jwt.Token) (any, error) {
		set := r.signing.Load()
		for i, k := range set.keys {
			for _, pair := range k {
				if token.Header["typ"] == typ && token.Header["kid"] == pair.public.ID && set.schedule[i].Published(now) {
					return pair.private.Public(), nil
				}
			}
		}
		return nil, errForeignJWT
	}
}
