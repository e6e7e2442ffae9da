package keys

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/subtle"
	"encoding/base64"
	"errors"
	"fmt"
	"runtime"
	"strings"
	"sync/atomic"

	"golang.org/x/crypto/argon2"
	"golang.org/x/text/unicode/norm"
)

// ErrBusy means too many passwords are waiting to be hashed.
var ErrBusy = errors.New("too many sign-ins are in progress")

// waitersPerSlot is about four seconds of work.
const waitersPerSlot = 128

type argon2Params struct {
	memoryKiB, passes uint32
	lanes             uint8
}

var currentParams = argon2Params{memoryKiB: 19 * 1024, passes: 2, lanes: 1}

const argon2ParamsFormat = "m=%d,t=%d,p=%d"

// Hasher hashes passwords with Argon2id on at most half of the processors, so
// that a burst of sign-ins can neither exhaust memory nor starve token requests.
type Hasher struct {
	// MemoryKiB is the cost of new hashes. Zero is the standard 19 MiB.
	MemoryKiB uint32

	slots   chan struct{}
	waiting atomic.Int64
}

// NewHasher returns a Hasher. A process needs only one.
func NewHasher() *Hasher {
	return &Hasher{slots: make(chan struct{}, max(1, runtime.GOMAXPROCS(0)/2))}
}

// Hash returns a password's hash as a PHC string.
func (h *Hasher) Hash(ctx context.Context, password string) (string, error) {
	salt := make([]byte, 16)
	_, _ = rand.Read(salt)
	p := currentParams
	p.memoryKiB = cmp.Or(h.MemoryKiB, p.memoryKiB)
	sum, err := h.argon2(ctx, password, salt, p, keyBytes)
	if err != nil {
		return "", err
	}
	encode := base64.RawStdEncoding.EncodeToString
	return fmt.Sprintf("$argon2id$v=19$"+argon2ParamsFormat+"$%s$%s", p.memoryKiB, p.passes, p.lanes, encode(salt), encode(sum)), nil
}

// Matches checks a password. With no hash it does the same work and says no,
// so that timing does not tell which accounts exist.
func (h *Hasher) Matches(ctx context.Context, hash, password string) (bool, error) {
	if hash == "" {
		_, err := h.Hash(ctx, password)
		return false, err
	}
	params, salt, want, err := parseHash(hash)
	if err != nil {
		return false, err
	}
	got, err := h.argon2(ctx, password, salt, params, len(want))
	return err == nil && subtle.ConstantTimeCompare(got, want) == 1, err
}

func parseHash(hash string) (params argon2Params, salt, sum []byte, err error) {
	errFormat := errors.New("a stored password hash is in a format that this release does not know")
	parts := strings.Split(hash, "$")
	if len(parts) != 6 || parts[1] != "argon2id" {
		return params, nil, nil, errFormat
	}
	_, paramsErr := fmt.Sscanf(parts[3], argon2ParamsFormat, &params.memoryKiB, &params.passes, &params.lanes)
	salt, saltErr := base64.RawStdEncoding.DecodeString(parts[4])
	sum, sumErr := base64.RawStdEncoding.DecodeString(parts[5])
	if errors.Join(paramsErr, saltErr, sumErr) != nil || len(sum) == 0 || params.passes == 0 || params.lanes == 0 {
		return params, nil, nil, errFormat
	}
	return params, salt, sum, nil
}

func (h *Hasher) argon2(ctx context.Context, password string, salt []byte, p argon2Params, size int) ([]byte, error) {
	defer h.waiting.Add(-1)
	if h.waiting.Add(1) > int64(cap(h.slots))*waitersPerSlot {
		return nil, ErrBusy
	}
	select {
	case h.slots <- struct{}{}:
		defer func() { <-h.slots }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	// Keyboards differ in how they compose accents (RFC 8265 §4.2.2).
	return argon2.IDKey([]byte(norm.NFC.String(password)), salt, p.passes, p.memoryKiB, p.lanes, uint32(size)), nil
}
