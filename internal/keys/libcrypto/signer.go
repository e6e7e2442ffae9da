// Package libcrypto makes RS256 signatures with the system's OpenSSL, which is
// several times faster at it than Go. The library is loaded at run time, so a
// build needs no headers, and a machine without it still works.
package libcrypto

import (
	"bytes"
	"crypto"
	"crypto/rsa"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"
	"sync"
)

// library is a loaded libcrypto.
type library struct {
	version string
	// importKey returns a function that pads a message (RFC 8017 §9.2, step 5) and signs it.
	importKey func(*rsa.PrivateKey) (func(message []byte) ([]byte, error), error)
}

var system = sync.OnceValues(func() (library, error) { return load(libraryNames[runtime.GOOS]) })

// On macOS a bare name would also be looked for in the working directory.
var libraryNames = map[string][]string{
	"linux":  {"libcrypto.so.3", "libcrypto.so.4"},
	"darwin": {"/opt/homebrew/lib/libcrypto.3.dylib", "/usr/local/lib/libcrypto.3.dylib"},
}

// Fastest returns a signer whose signatures are the key's own, byte for byte,
// and its name. Where libcrypto cannot be used that is the key itself, and the
// name says why.
func Fastest(key *rsa.PrivateKey) (_ crypto.Signer, name string) { return choose(key, system) }

func choose(key *rsa.PrivateKey, open func() (library, error)) (crypto.Signer, string) {
	s := &signer{key: key}
	lib, err := open()
	if err == nil {
		s.sign, err = lib.importKey(key)
	}
	if err == nil {
		err = s.check()
	}
	if err != nil {
		return key, fmt.Sprintf("Go (%s)", err)
	}
	return s, lib.version
}

type signer struct {
	key  *rsa.PrivateKey
	sign func(message []byte) ([]byte, error)
}

// sha256Info is the DER that names SHA-256 before its digest (RFC 8017 §9.2, note 1).
var sha256Info = []byte{0x30, 0x31, 0x30, 0x0d, 0x06, 0x09, 0x60, 0x86, 0x48, 0x01, 0x65, 0x03, 0x04, 0x02, 0x01, 0x05, 0x00, 0x04, 0x20}

// turns bounds the threads, since each call into C occupies one.
var turns = make(chan struct{}, runtime.GOMAXPROCS(0))

func (s *signer) Public() crypto.PublicKey { return s.key.Public() }

// Sign leaves everything but PKCS #1 v1.5 over SHA-256 to Go.
func (s *signer) Sign(random io.Reader, digest []byte, opts crypto.SignerOpts) ([]byte, error) {
	if opts != crypto.SHA256 || len(digest) != sha256.Size {
		return s.key.Sign(random, digest, opts)
	}
	turns <- struct{}{}
	defer func() { <-turns }()
	return s.sign(slices.Concat(sha256Info, digest))
}

// check relies on these signatures being deterministic.
func (s *signer) check() error {
	digest := sha256.Sum256([]byte("grantlog self-check"))
	want, goErr := s.key.Sign(nil, digest[:], crypto.SHA256)
	got, err := s.Sign(nil, digest[:], crypto.SHA256)
	if err = errors.Join(goErr, err); err == nil && !bytes.Equal(got, want) {
		return errors.New("libcrypto's signature differs from Go's")
	}
	return err
}
