package keys

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/base64"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync/atomic"

	"golang.org/x/crypto/argon2"
	"golang.org/x/text/unicode/norm"
)

// ErrBusy means too many passwords are waiting to be hashed.
var ErrBusy = errors.New("too many sign-ins are in progress")

// waitersPerSlot is about four seconds of work.
const waitersPerSlot = 128

// The cost of our own hashes.
const (
	standardMemoryKiB = 19 * 1024
	passes, lanes     = 2, 1
)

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
	salt, memory := make([]byte, 16), cmp.Or(h.MemoryKiB, standardMemoryKiB)
	_, _ = rand.Read(salt)
	var sum []byte
	// Keyboards differ in how they compose accents (RFC 8265 §4.2.2).
	err := h.inSlot(ctx, func() { sum = argon2.IDKey([]byte(norm.NFC.String(password)), salt, passes, memory, lanes, keyBytes) })
	if err != nil {
		return "", err
	}
	encode := base64.RawStdEncoding.EncodeToString
	return fmt.Sprintf("$argon2id$v=19$m=%d,t=%d,p=%d$%s$%s", memory, passes, lanes, encode(salt), encode(sum)), nil
}

// Matches checks a password against our hash or an imported one. With no hash it
// does the work of ours and says no, so that timing does not tell which accounts exist.
func (h *Hasher) Matches(ctx context.Context, hash, password string) (matches bool, err error) {
	spellings := slices.Compact([]string{norm.NFC.String(password), password}) // Another server hashed it as it was typed.
	if hash == "" {
		for range spellings {
			_, err = h.Hash(ctx, password)
		}
		return false, err
	}
	verify, err := parseHash(hash)
	if err != nil {
		return false, fmt.Errorf("a stored password hash %w", err)
	}
	err = h.inSlot(ctx, func() { matches = slices.ContainsFunc(spellings, verify) })
	return matches, err
}

func (h *Hasher) inSlot(ctx context.Context, work func()) error {
	defer h.waiting.Add(-1)
	if h.waiting.Add(1) > int64(cap(h.slots))*waitersPerSlot {
		return ErrBusy
	}
	select {
	case h.slots <- struct{}{}:
		defer func() { <-h.slots }()
	case <-ctx.Done():
		return ctx.Err()
	}
	work()
	return nil
}
