package keys

import (
	"crypto/pbkdf2"
	"crypto/sha1"
	"crypto/sha256"
	"crypto/sha512"
	"crypto/subtle"
	"encoding/base64"
	"errors"
	"fmt"
	"hash"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/crypto/argon2"
	"golang.org/x/crypto/bcrypt"
)

// Whoever knows an address can make us compute its hash, so an imported one may
// cost at most a few seconds. These admit the defaults of common servers and libraries.
const (
	maxBcryptCost   = 15
	maxArgon2KiB    = 256 << 10
	maxArgon2Work   = 1 << 20 // Memory in KiB, times passes.
	maxArgon2Lanes  = 64
	maxPBKDF2Rounds = 6_000_000 // Iterations, times blocks of output.
	minSumBytes     = 16
	maxPartBytes    = 256
)

// The errors complete a sentence that starts with a field's name. None quotes the hash.
var (
	errHashFormat  = errors.New("is not a bcrypt, Argon2id, Argon2i or PBKDF2 hash")
	errHashDamaged = errors.New("is cut short or damaged")
)

var (
	bcryptHash = regexp.MustCompile(`^\$2[aby]\$(\d\d)\$[./A-Za-z0-9]{53}$`)
	digests    = map[string]func() hash.Hash{"": sha1.New, "sha1": sha1.New, "sha256": sha256.New, "sha512": sha512.New}
)

// verifier reports whether a password is that of one hash.
type verifier func(password string) bool

// CheckHash refuses a password hash that Hasher.Matches could not use.
func CheckHash(hash string) error {
	_, err := parseHash(hash)
	return err
}

func parseHash(text string) (verifier, error) {
	parts := strings.Split(strings.TrimPrefix(text, "$"), "$")
	switch {
	case strings.HasPrefix(text, "$2"):
		return parseBcrypt(text)
	case parts[0] == "argon2id", parts[0] == "argon2i":
		return parseArgon2(parts)
	case strings.HasPrefix(parts[0], "pbkdf2"):
		return parsePBKDF2(parts)
	}
	return nil, errHashFormat
}

func parseBcrypt(text string) (verifier, error) {
	cost, err := bcrypt.Cost([]byte(text))
	switch {
	case err != nil || !bcryptHash.MatchString(text):
		return nil, errHashDamaged
	case cost > maxBcryptCost:
		return nil, fmt.Errorf("has a bcrypt cost over the limit of %d", maxBcryptCost)
	}
	return func(password string) bool {
		const read = 72 // bcrypt ignores the rest.
		return bcrypt.CompareHashAndPassword([]byte(text), []byte(password[:min(len(password), read)])) == nil
	}, nil
}

func parseArgon2(parts []string) (verifier, error) {
	if len(parts) > 1 && parts[1] != "v=19" {
		return nil, errors.New("is of an Argon2 version other than 19")
	}
	if len(parts) != 5 {
		return nil, errHashDamaged
	}
	memory, passes, lanes := parameter(parts[2], "m"), parameter(parts[2], "t"), parameter(parts[2], "p")
	salt, sum := decodePart(parts[3]), decodePart(parts[4])
	switch {
	case memory == 0 || passes == 0 || lanes == 0 || len(salt) == 0 || len(sum) < minSumBytes:
		return nil, errHashDamaged
	case memory > maxArgon2KiB || max(memory, 8*lanes)*passes > maxArgon2Work || lanes > maxArgon2Lanes:
		return nil, fmt.Errorf("is over the limits for Argon2: m=%d, m×t=%d, p=%d", maxArgon2KiB, maxArgon2Work, maxArgon2Lanes)
	}
	derive := argon2.IDKey
	if parts[0] == "argon2i" {
		derive = argon2.Key
	}
	return func(password string) bool {
		return subtle.ConstantTimeCompare(derive([]byte(password), salt, uint32(passes), uint32(memory), uint8(lanes), uint32(len(sum))), sum) == 1
	}, nil
}

// parsePBKDF2 reads PHC's $pbkdf2-sha256$i=N$…, Passlib's $pbkdf2-sha256$N$… and Django's pbkdf2_sha256$N$….
func parsePBKDF2(parts []string) (verifier, error) {
	digest := digests[strings.TrimLeft(strings.TrimPrefix(parts[0], "pbkdf2"), "-_")]
	if digest == nil {
		return nil, errors.New("is PBKDF2 with a digest other than SHA-1, SHA-256 or SHA-512")
	}
	if len(parts) != 4 {
		return nil, errHashDamaged
	}
	iterations, salt, sum := max(parameter(parts[1], "i"), parameter("i="+parts[1], "i")), decodePart(parts[2]), decodePart(parts[3])
	if strings.Contains(parts[0], "_") && len(parts[2]) <= maxPartBytes { // Django's salt is plain text.
		salt = []byte(parts[2])
	}
	size := digest().Size()
	switch length := parameter(parts[1], "l"); {
	case iterations == 0 || len(salt) == 0 || len(sum) < minSumBytes || length > 0 && length != int64(len(sum)):
		return nil, errHashDamaged
	case iterations*int64((len(sum)+size-1)/size) > maxPBKDF2Rounds:
		return nil, fmt.Errorf("is over the limit for PBKDF2 of %d iterations, counted for each block of output", maxPBKDF2Rounds)
	}
	return func(password string) bool {
		got, err := pbkdf2.Key(digest, password, salt, int(iterations), len(sum))
		return err == nil && subtle.ConstantTimeCompare(got, sum) == 1
	}, nil
}

// parameter reads one of a list such as m=64,t=2. It is zero if missing or malformed, and never over 2³¹.
func parameter(list, name string) int64 {
	for pair := range strings.SplitSeq(list, ",") {
		if text, found := strings.CutPrefix(pair, name+"="); found {
			value, _ := strconv.ParseUint(text, 10, 31)
			return int64(value)
		}
	}
	return 0
}

var base64Variants = strings.NewReplacer("=", "", ".", "+", "-", "+", "_", "/")

// decodePart reads base64, padded or not, in any of its alphabets. It is empty if malformed.
func decodePart(text string) []byte {
	raw, err := base64.RawStdEncoding.DecodeString(base64Variants.Replace(text))
	if err != nil || len(raw) > maxPartBytes {
		return nil
	}
	return raw
}
