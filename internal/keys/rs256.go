package keys

import (
	"crypto"
	"crypto/sha256"

	"github.com/golang-jwt/jwt/v5"
)

// rs256 signs through any crypto.Signer. The library's own method takes only Go's keys.
type rs256 struct{ jwt.SigningMethod }

func (rs256) Sign(text string, signer any) ([]byte, error) {
	digest := sha256.Sum256([]byte(text))
	return signer.(crypto.Signer).Sign(nil, digest[:], crypto.SHA256)
}

// RSASigner names the code that makes RS256 signatures with the newest key.
func (r *Ring) RSASigner() string {
	keys := r.signing.Load().keys
	return keys[len(keys)-1][0].signerName
}
