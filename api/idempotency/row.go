package idempotency

import (
	"context"
	"encoding/json"
	"time"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/budget"
)

// row is what is kept under a key. Without an answer, its request is running
// until RunsUntil, and after that was interrupted, as when its node died.
type row struct {
	Input     string    `json:"input"`
	RunsUntil time.Time `json:"runs_until,omitzero"`
	Answer    *Answer   `json:"answer,omitzero"`

	// stored is the row as it was read.
	stored domain.Ciphertext
}

func (s *Store) nameOf(request Request) string { return s.ring.HashedKey("answer", request.Key) }

func (s *Store) encrypt(request Request, kept row) domain.Ciphertext {
	kept.Input = request.Input
	plain, _ := json.Marshal(kept) // None of its types can fail.
	return s.ring.EncryptAnswer(request.Key, plain)
}

// reserve takes a key that is free or still holds the earlier row, and reports whether it did.
// It outlasts a caller who hangs up, who would otherwise leave the key taken by a request that never runs.
// It costs no budget, since nobody knows yet what the request is for, and the row lasts only if its answer is paid for.
func (s *Store) reserve(ctx context.Context, request Request, earlier row) (bool, error) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), storeTimeout)
	defer cancel()
	running := row{RunsUntil: s.now().Add(maxRun + 2*storeTimeout)}
	return s.scratch.Swap(budget.Exempt(ctx), s.nameOf(request), earlier.stored, s.encrypt(request, running), request.Lifetime)
}

func (s *Store) load(ctx context.Context, request Request) (kept row, err error) {
	found, err := s.scratch.Get(ctx, s.nameOf(request), &kept.stored)
	if err != nil {
		return kept, err
	}
	if !found {
		return kept, ErrUnknown
	}
	plain, err := s.ring.DecryptAnswer(request.Key, kept.stored)
	if err == nil {
		err = json.Unmarshal(plain, &kept)
	}
	return kept, err
}

// save ends a request. With a nil answer, it counts as interrupted.
func (s *Store) save(ctx context.Context, request Request, answer *Answer) error {
	return s.scratch.Put(ctx, s.nameOf(request), s.encrypt(request, row{Answer: answer}), request.Lifetime)
}

// release lets the request be carried out again.
func (s *Store) release(ctx context.Context, request Request) error {
	_, err := s.scratch.Take(ctx, s.nameOf(request), new(domain.Ciphertext))
	return err
}
