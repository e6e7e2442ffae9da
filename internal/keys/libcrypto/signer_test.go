package libcrypto

import (
	"bytes"
	"crypto"
	"crypto/rand"
	"crypto/rsa"
	"crypto/sha256"
	"errors"
	"runtime"
	"strings"
	"sync"
	"testing"
)

var testKey = sync.OnceValue(func() *rsa.PrivateKey {
	key, err := rsa.GenerateKey(rand.Reader, 2048)
	if err != nil {
		panic(err)
	}
	return key
})

func TestSignaturesAreGosOwn(t *testing.T) {
	s, name := Fastest(testKey())
	if !strings.HasPrefix(name, expectedName) {
		t.Fatalf("the signer is %q, want %q", name, expectedName)
	}
	var signing sync.WaitGroup
	for i := range 32 {
		signing.Go(func() {
			runtime.GC() // The key in C's memory must outlive collections.
			digest := sha256.Sum256([]byte{byte(i)})
			want, _ := testKey().Sign(nil, digest[:], crypto.SHA256)
			if got, err := s.Sign(nil, digest[:], crypto.SHA256); err != nil || !bytes.Equal(got, want) {
				t.Errorf("signature %d differs from Go's: %v", i, err)
			}
		})
	}
	signing.Wait()
}

func TestOtherSchemesAreLeftToGo(t *testing.T) {
	s, _ := Fastest(testKey())
	digest, pss := sha256.Sum256(nil), &rsa.PSSOptions{Hash: crypto.SHA256}
	signature, err := s.Sign(rand.Reader, digest[:], pss)
	if err = errors.Join(err, rsa.VerifyPSS(s.Public().(*rsa.PublicKey), crypto.SHA256, digest[:], signature, pss)); err != nil {
		t.Errorf("PSS: %v", err)
	}
	if _, err := s.Sign(nil, digest[:20], crypto.SHA256); err == nil {
		t.Error("a short digest was signed")
	}
}

func TestFallsBackToGo(t *testing.T) {
	answering := func(signature []byte, importErr, signErr error) func() (library, error) {
		return func() (library, error) {
			return library{importKey: func(*rsa.PrivateKey) (func([]byte) ([]byte, error), error) {
				return func([]byte) ([]byte, error) { return signature, signErr }, importErr
			}}, nil
		}
	}
	for name, open := range map[string]func() (library, error){
		"no such library":   func() (library, error) { return load([]string{"/nonexistent/libcrypto.so"}) },
		"another library":   func() (library, error) { return load([]string{"libm.so.6"}) },
		"a refused key":     answering(nil, errors.New("refused"), nil),
		"a failure to sign": answering(nil, nil, errors.New("failed")),
		"a wrong signature": answering(make([]byte, 256), nil, nil),
	} {
		if s, said := choose(testKey(), open); s != crypto.Signer(testKey()) || !strings.HasPrefix(said, "Go (") {
			t.Errorf("with %s the signer is %q", name, said)
		}
	}
}

func BenchmarkSign(b *testing.B) {
	fastest, _ := Fastest(testKey())
	digest := sha256.Sum256(nil)
	for name, s := range map[string]crypto.Signer{"go": testKey(), "fastest": fastest} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, err := s.Sign(nil, digest[:], crypto.SHA256); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
