package commands

import (
	"cmp"
	"context"
	"errors"
	"sync"

	"github.com/google/uuid"
	"golang.org/x/sync/errgroup"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/internal/keys"
)

// importsAtOnce is enough for the log to commit many appends together.
const importsAtOnce = 128

// CheckForeignAccount returns an account in the form that ImportUsers takes, or what is wrong with it.
func CheckForeignAccount(account domain.ForeignAccount) (domain.ForeignAccount, error) {
	account, err := account.Checked()
	if err == nil && account.PasswordHash != "" {
		if err = keys.CheckHash(account.PasswordHash); err != nil {
			err = domain.FieldErrors{"password_hash": err.Error()}
		}
	}
	return account, err
}

// ImportUsers opens checked accounts, and reports on each by its index, one at a
// time and in no order. A verdict is nil or a refusal. A dry run writes nothing.
func (s *Service) ImportUsers(ctx context.Context, by domain.Actor, accounts []domain.ForeignAccount, dryRun bool, report func(index int, verdict error)) error {
	if err := by.MayAdminister(); err != nil {
		return err
	}
	var reporting sync.Mutex
	group, groupCtx := errgroup.WithContext(ctx)
	group.SetLimit(importsAtOnce)
	for i := 0; i < len(accounts) && groupCtx.Err() == nil; i++ {
		group.Go(func() error {
			verdict := retryConflicts(groupCtx, func() error { return s.importUser(groupCtx, by, accounts[i], dryRun) })
			if _, refused := errors.AsType[*domain.Refusal](verdict); verdict != nil && !refused {
				return verdict
			}
			reporting.Lock()
			defer reporting.Unlock()
			report(i, verdict)
			return nil
		})
	}
	if err := cmp.Or(group.Wait(), ctx.Err()); err != nil {
		return err
	}
	head, err := s.journal.Head(ctx)
	if err != nil {
		return err
	}
	return s.core.Await(ctx, head) // For as long as it takes: the projector may be many accounts behind.
}

// importUser claims the sub, then the address, makes the key, and appends to the
// user's stream. After a crash between any two, the next attempt takes the same id and goes on.
func (s *Service) importUser(ctx context.Context, by domain.Actor, account domain.ForeignAccount, dryRun bool) error {
	address, err := s.findHolding(ctx, emailValue(account.Email))
	if err != nil {
		return err
	}
	subject, id, err := s.findSubject(ctx, account)
	if err != nil {
		return err
	}
	if err := account.Clash(address.holder.State, subject.holder.State); err != nil || dryRun {
		return err
	}
	if account.Subject == "" && address.claim.Length > 0 && address.holder.Length == 0 {
		id = address.holderID()
	}
	if account.Subject != "" && subject.claim.Length == 0 {
		claimed := domain.Claimed{HolderID: id, HolderRevision: int64(eventlog.NoStream), ForUser: true}
		if _, err := appendTo(ctx, s, subject.claim, journal.Write{Stream: subject.stream, Events: []domain.Event{claimed}, At: s.now(), Actor: by}); err != nil {
			return err
		}
	}
	if err := s.claim(ctx, by, address, id, int64(subject.holder.Revision())); err != nil {
		return err
	}
	key, err := s.journal.CreatePersonKey(ctx, id)
	if err != nil {
		return err
	}
	events, err := account.Register(id, func(secret string) domain.Ciphertext { return s.ring.EncryptCredential(key, secret) }, s.ring.EncryptSubject(account.Subject))
	if err == nil {
		_, err = appendTo(ctx, s, subject.holder, journal.Write{Stream: domain.UserStream(id), Events: events, At: s.now(), Actor: by, Person: id})
	}
	return err
}

// findSubject returns who has an account's sub, if it has one, and the id that the account is to get.
func (s *Service) findSubject(ctx context.Context, account domain.ForeignAccount) (h holding, id uuid.UUID, err error) {
	if account.Subject == "" {
		return h, uuid.New(), nil
	}
	switch h, err = s.findHolding(ctx, domain.Unique{Kind: domain.UniqueSubject, Value: account.Subject}); {
	case err != nil:
	case h.claim.Length > 0 && !h.claim.State.ForUser:
		err = domain.ErrSubjectTaken
	case h.claim.Length > 0:
		id = h.holderID()
	case account.OwnID() == uuid.Nil:
		id = uuid.New()
	default: // The id of a user who was not imported has no claim.
		id = account.OwnID()
		h.holder, err = journal.Load[domain.User](ctx, s.journal, domain.UserStream(id))
	}
	return h, id, err
}

// upgradeHash replaces an imported hash, now that its password is known.
func (s *Service) upgradeHash(ctx context.Context, user domain.User, password string) error {
	if !user.Import.ForeignHash || !user.Active() {
		return nil
	}
	ours, err := s.encryptAnyPassword(ctx, user, password)
	if err == nil {
		_, err = s.changeUser(ctx, userActor(user.ID), user.ID, timeless(func(u domain.User) ([]domain.Event, error) { return u.Rehash(user.Password, ours), nil }))
	}
	return err
}
