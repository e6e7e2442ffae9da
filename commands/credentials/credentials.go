// Package credentials checks passwords, and encrypts what users sign in with.
package credentials

import (
	"context"
	"errors"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/commands/failures"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/internal/keys"
	"github.com/grantlog/grantlog/internal/throttle"
)

// Service checks and encrypts credentials.
type Service struct {
	journal  *journal.Journal
	ring     *keys.Ring
	hasher   *keys.Hasher
	limiter  *throttle.Limiter
	failures *failures.Recorder
}

// New returns a Service.
func New(j *journal.Journal, hasher *keys.Hasher, limiter *throttle.Limiter, recorder *failures.Recorder) *Service {
	return &Service{journal: j, ring: j.Ring(), hasher: hasher, limiter: limiter, failures: recorder}
}

// Encrypt protects a user's secret under their own key together with a server-only one.
func (s *Service) Encrypt(ctx context.Context, user uuid.UUID, secret string) (domain.Ciphertext, error) {
	key, err := s.journal.PersonKey(ctx, user)
	if err != nil {
		return "", err
	}
	return s.ring.EncryptCredential(key, secret), nil
}

// Decrypt returns "" for none, and for that of an erased user.
func (s *Service) Decrypt(ctx context.Context, user uuid.UUID, ciphertext domain.Ciphertext) (string, error) {
	if ciphertext == "" {
		return "", nil
	}
	key, err := s.journal.PersonKey(ctx, user)
	if errors.Is(err, journal.ErrPersonErased) {
		return "", nil
	}
	if err != nil {
		return "", err
	}
	return s.ring.DecryptCredential(key, ciphertext)
}
