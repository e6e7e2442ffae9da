package keys

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/rsa"
	"crypto/sha256"
	"crypto/x509"
	"encoding/json"
	"fmt"
	"testing"
)

// Tokens in circulation name their key by its id, so neither may ever change.
func TestPublishedKeysKeepTheirIDsAndForm(t *testing.T) {
	encode := base64URL.EncodeToString
	expect := func(private any, thumbprinted, published string) {
		t.Helper()
		der, err := x509.MarshalPKCS8PrivateKey(private)
		if err != nil {
			t.Fatal(err)
		}
		pair, err := parseKeyPair(der)
		got, _ := json.Marshal(pair.public)
		sum := sha256.Sum256([]byte(thumbprinted))
		if want := fmt.Sprintf(published, encode(sum[:])); err != nil || string(got) != want {
			t.Errorf("published %s with error %v, want %s", got, err, want)
		}
	}
	rsaKey, err := rsa.GenerateKey(rand.Reader, 2048)
	if err != nil {
		t.Fatal(err)
	}
	n := encode(rsaKey.N.Bytes())
	expect(rsaKey, `{"e":"AQAB","kty":"RSA","n":"`+n+`"}`, `{"kty":"RSA","use":"sig","alg":"RS256","kid":%q,"n":"`+n+`","e":"AQAB"}`)

	for scalar := range 400 { // Some of these have a coordinate that begins with a zero byte.
		raw := [32]byte{30: byte((scalar + 1) >> 8), 31: byte(scalar + 1)}
		key, err := ecdsa.ParseRawPrivateKey(elliptic.P256(), raw[:])
		if err != nil {
			t.Fatal(err)
		}
		point, _ := key.PublicKey.Bytes()
		coordinates := fmt.Sprintf(`"x":%q,"y":%q}`, encode(point[1:33]), encode(point[33:]))
		expect(key, `{"crv":"P-256","kty":"EC",`+coordinates, `{"kty":"EC","use":"sig","alg":"ES256","kid":%q,"crv":"P-256",`+coordinates)
	}
}
