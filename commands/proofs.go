package commands

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/keys"
	"github.com/grantlog/grantlog/internal/outbound"
)

const (
	keySetLifetime = 5 * time.Minute
	// refetchGap keeps forged assertions from making us flood an app's host.
	refetchGap = 5 * time.Second
)

// CheckDPoP accepts a proof once, and returns the thumbprint of its key.
func (s *Service) CheckDPoP(ctx context.Context, sent keys.DPoP, accessToken string) (string, error) {
	proof, err := sent.Check(accessToken, s.now())
	if err == nil {
		err = s.spendProof(ctx, proof, domain.Refuse(domain.InvalidDPoPProof, "the DPoP proof was used before: make a new one"))
	}
	return proof.Key, err
}

func (s *Service) spendProof(ctx context.Context, proof keys.Proof, spent error) error {
	first, err := s.scratch.First(ctx, s.counterKey("jti", proof.Key+proof.ID), proof.IssuedAt, proof.Until)
	if err == nil && !first {
		return spent
	}
	return err
}

// checkAssertion authenticates an app by private_key_jwt.
func (s *Service) checkAssertion(ctx context.Context, app domain.App, credentials ClientCredentials) (domain.Client, error) {
	if err := app.MayAssert(); err != nil {
		return domain.Client{}, err
	}
	check := func(keySet []byte) (keys.Proof, error) {
		return keys.CheckAssertion(credentials.Assertion, keySet, app.ClientID, credentials.Audiences, s.now())
	}
	keySet, key := []byte(app.KeySet), s.counterKey("jwks", app.KeySetURI)
	if app.KeySetURI != "" {
		if _, err := s.scratch.Get(ctx, key, &keySet); err != nil {
			return domain.Client{}, err
		}
	}
	proof, err := check(keySet)
	if errors.Is(err, keys.ErrNoSuchKey) && app.KeySetURI != "" { // The app may have rotated its keys.
		if keySet, err = s.fetchKeySet(ctx, key, app.KeySetURI, len(keySet) > 0); err == nil {
			proof, err = check(keySet)
		}
	}
	if errors.Is(err, keys.ErrNoSuchKey) {
		s.recordWrongSecret(ctx, app)
	}
	if err == nil {
		err = s.spendProof(ctx, proof, domain.Refuse(domain.InvalidClient, "client_assertion was used before: make a new one"))
	}
	if err != nil {
		return domain.Client{}, err
	}
	return domain.Client{App: app, Key: proof.Key}, nil
}

func (s *Service) fetchKeySet(ctx context.Context, key, uri string, known bool) ([]byte, error) {
	if known {
		if due, err := s.scratch.First(ctx, key+":fetch", s.now(), s.now().Add(refetchGap)); err != nil || !due {
			return nil, cmp.Or[error](err, keys.ErrNoSuchKey)
		}
	}
	keySet, err := s.fetch(ctx, uri)
	if err != nil && !known {
		_ = s.scratch.Put(ctx, key, []byte("{}"), keySetLifetime) // An empty set puts the next fetches under the gap.
	}
	if err != nil {
		return nil, domain.Refuse(domain.InvalidClient, "this app's jwks_uri could not be read: %s", err)
	}
	return keySet, s.scratch.Put(ctx, key, keySet, keySetLifetime)
}

// fetch makes one request for all who want a URL at once.
func (s *Service) fetch(ctx context.Context, url string) ([]byte, error) {
	body, err, _ := s.fetching.Do(url, func() (any, error) { return outbound.Fetch(context.WithoutCancel(ctx), s.Outbound, url) })
	return body.([]byte), err
}
