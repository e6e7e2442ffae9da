package keys

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
)

const (
	ringContext = "key ring"
	signingBits = 2048
)

// ErrWrongMasterKey means the ring was wrapped by another master key.
var ErrWrongMasterKey = errors.New("the master key does not open this log's key ring")

// storedRing is the ring's stored format, inside the master key's seal.
type storedRing struct {
	// Names is behind hashed stream names and the key scope, and never changes.
	Names []byte `json:"names"`
	// Server lists the versions of the root of every server-only key.
	Server [][]byte `json:"server"`
	// Audit lists the versions of the key that opens personal data.
	Audit [][]byte `json:"audit"`
	// Signing lists the JWT keys. The last one signs.
	Signing []storedSigningKey `json:"signing"`
}

type storedSigningKey struct {
	PKCS8 []byte `json:"pkcs8"`
}

// Ring is every key of an installation. It is immutable.
type Ring struct {
	names       key
	audit       versioned
	appSecrets  versioned
	credentials versioned
	login       versioned
	forms       versioned
	tokens      map[TokenKind]versioned
	signing     []signingKey
}

// GenerateRing makes a new installation's keys, wrapped by the master key.
func GenerateRing(master MasterKey) (domain.Sealed, error) {
	private, err := rsa.GenerateKey(rand.Reader, signingBits)
	if err != nil {
		return "", fmt.Errorf("generate a signing key: %w", err)
	}
	der, err := x509.MarshalPKCS8PrivateKey(private)
	if err != nil {
		return "", fmt.Errorf("encode the signing key: %w", err)
	}
	names, server, audit := randomKey(), randomKey(), randomKey()
	plain, err := json.Marshal(storedRing{
		Names: names[:], Server: [][]byte{server[:]}, Audit: [][]byte{audit[:]}, Signing: []storedSigningKey{{PKCS8: der}},
	})
	if err != nil {
		return "", fmt.Errorf("encode the key ring: %w", err)
	}
	return master.key.seal("master", ringContext, plain), nil
}

// OpenRing unwraps a ring.
func OpenRing(master MasterKey, wrapped domain.Sealed) (*Ring, error) {
	plain, err := master.key.open(wrapped, ringContext)
	if err != nil {
		return nil, ErrWrongMasterKey
	}
	var stored storedRing
	if err := json.Unmarshal(plain, &stored); err != nil {
		return nil, fmt.Errorf("decode the key ring: %w", err)
	}
	server := versionsOf(stored.Server)
	ring := &Ring{
		names:       key(stored.Names),
		audit:       versionsOf(stored.Audit),
		appSecrets:  server.derive([]byte("app secrets")),
		credentials: server.derive([]byte("credentials")),
		login:       server.derive([]byte("login tokens")),
		forms:       server.derive([]byte("forms")),
		tokens:      map[TokenKind]versioned{},
	}
	for _, kind := range tokenKinds {
		ring.tokens[kind] = server.derive([]byte(kind))
	}
	for _, entry := range stored.Signing {
		signing, err := parseSigningKey(entry.PKCS8)
		if err != nil {
			return nil, err
		}
		ring.signing = append(ring.signing, signing)
	}
	return ring, nil
}

func versionsOf(raw [][]byte) versioned {
	versions := make(versioned, len(raw))
	for i, k := range raw {
		versions[i] = key(k)
	}
	return versions
}

// HashName hides a value behind a stable name that only this ring can compute.
func (r *Ring) HashName(space, value string) string {
	sum := r.names.derive([]byte("name\x00" + space + "\x00" + value))
	return hex.EncodeToString(sum[:20])
}

// UserPublicKey is the value of the key scope: an Ed25519 public key, in hex.
func (r *Ring) UserPublicKey(user uuid.UUID) string {
	seed := r.names.derive([]byte("user key\x00" + user.String()))
	return hex.EncodeToString(ed25519.NewKeyFromSeed(seed[:])[ed25519.SeedSize:])
}

// FormToken ties a page's forms to the user who was shown them.
func (r *Ring) FormToken(user uuid.UUID) string {
	k, _ := r.forms.current()
	sum := k.derive(user[:])
	return base64URL.EncodeToString(sum[:20])
}
