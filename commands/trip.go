package commands

import (
	"context"
	"crypto/rand"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
)

const tripLifetime = 15 * time.Minute

// Trip is a browser's visit to another identity provider.
type Trip struct {
	Provider string `json:"provider"`
	// LinkTo is the account to link, or uuid.Nil to sign in.
	LinkTo uuid.UUID `json:"link_to"`
	// Destination is the route to go on to.
	Destination string `json:"destination"`
	// Afresh says that the provider was asked to authenticate the visitor again.
	Afresh bool      `json:"afresh,omitzero"`
	Began  time.Time `json:"began"`
}

// BeginTrip returns the state and the PKCE verifier of a new trip.
func (s *Service) BeginTrip(ctx context.Context, browser string, trip Trip) (state, verifier string, err error) {
	state, trip.Began = rand.Text(), s.now()
	key, verifier := s.tripSecrets(browser, state)
	return state, verifier, s.scratch.Put(ctx, key, trip, tripLifetime)
}

// EndTrip returns a trip once, and only to the browser that began it, back from the same provider.
func (s *Service) EndTrip(ctx context.Context, browser, provider, state string) (trip Trip, verifier string, err error) {
	key, verifier := s.tripSecrets(browser, state)
	found, err := s.scratch.Take(ctx, key, &trip)
	if err == nil && (!found || trip.Provider != provider) {
		err = domain.Refuse(domain.Gone, "this sign-in has expired, or was begun in another browser")
	}
	return trip, verifier, err
}

func (s *Service) tripSecrets(browser, state string) (key, verifier string) {
	both := s.ring.HashName("browser", browser) + state
	return "trip:" + s.ring.HashName("trip", both), s.ring.HashName("verifier 1", both) + s.ring.HashName("verifier 2", both)
}
