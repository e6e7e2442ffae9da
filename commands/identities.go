package commands

import (
	"context"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
)

// MayLink refuses a user who cannot link a provider now.
func (l Login) MayLink() error {
	if err := l.User.MayAuthorize(); err != nil {
		return err
	}
	return l.Actor().Recent()
}

// LinkIdentity ties an account at another provider to the signed-in user.
func (s *Service) LinkIdentity(ctx context.Context, login Login, identity domain.Identity) error {
	if err := login.MayLink(); err != nil {
		return err
	}
	return s.changeUserReserving(ctx, login, identity.Unique(), timeless(func(u domain.User) ([]domain.Event, error) { return u.LinkIdentity(identity) }))
}

// UnlinkIdentity undoes LinkIdentity.
func (s *Service) UnlinkIdentity(ctx context.Context, login Login, provider string) error {
	if err := login.Actor().Recent(); err != nil {
		return err
	}
	_, err := s.changeOwnAccount(ctx, login, timeless(func(u domain.User) ([]domain.Event, error) { return u.UnlinkIdentity(provider) }))
	return err
}

// SignInWithIdentity signs in the user who linked an identity, and updates their
// copy of it. If nobody did, it opens an account where the rule allows.
func (s *Service) SignInWithIdentity(ctx context.Context, identity domain.Identity, rule domain.SignUpRule) (Login, error) {
	var id uuid.UUID
	err := retryConflicts(ctx, func() error {
		link, err := s.findHolding(ctx, identity.Unique())
		if id = link.holderID(); err == nil && !link.held() {
			id, err = s.signUpWithIdentity(ctx, link, identity, rule)
		}
		return err
	})
	if err != nil {
		return Login{}, err
	}
	user, err := s.changeUser(ctx, userActor(id), id, timeless(func(u domain.User) ([]domain.Event, error) {
		if !u.Holds(identity.Unique()) {
			return nil, domain.ErrNotLinked
		}
		return u.LinkIdentity(identity)
	}))
	if err != nil {
		return Login{}, err
	}
	return s.openSession(ctx, user, identity.Method(), identity.ProviderSession, "")
}

// signUpWithIdentity claims the identity and the address for a new id. If it
// crashes before the last append, the next attempt overrules both claims.
func (s *Service) signUpWithIdentity(ctx context.Context, link holding, identity domain.Identity, rule domain.SignUpRule) (uuid.UUID, error) {
	id := uuid.New()
	address, err := s.findHolding(ctx, emailValue(domain.NormalEmail(identity.Email)))
	if err != nil {
		return id, err
	}
	if address.holder.State.Holds(link.value) { // A racing attempt has just finished.
		return address.holderID(), nil
	}
	if err := rule.Admit(identity, address.holder.State); err != nil {
		return id, err
	}
	for _, h := range []holding{link, address} {
		if h.claim.Length > 0 { // Overruling the first claim may have moved the holder of the second.
			h.holder, err = journal.CatchUp(ctx, s.journal, domain.UserStream(h.holderID()), h.holder)
		}
		if err == nil && h.holder.State.Holds(link.value) {
			return h.holderID(), nil
		}
		if err == nil {
			err = s.claim(journal.WithoutCaller(ctx), domain.Anonymous, h, id, int64(eventlog.NoStream))
		}
		if err != nil {
			return id, err
		}
	}
	if _, err := s.journal.CreatePersonKey(ctx, id); err != nil {
		return id, err
	}
	_, err = appendTo(ctx, s, journal.Snapshot[domain.User]{}, journal.Write{Stream: domain.UserStream(id), Events: identity.Register(id), At: s.now(), Actor: domain.Anonymous, Person: id})
	return id, err
}
