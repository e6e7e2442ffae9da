package commands

import (
	"context"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/journal"
)

// holding is the claim on a unique value, and the user it names.
type holding struct {
	value  domain.Unique
	stream domain.Stream
	claim  journal.Snapshot[domain.Reservation]
	holder journal.Snapshot[domain.User]
}

func emailValue(email string) domain.Unique {
	return domain.Unique{Kind: domain.UniqueEmail, Value: email}
}

func (s *Service) reservationStream(value domain.Unique) domain.Stream {
	return domain.ReservationStream(value.Kind, s.ring.HashName(string(value.Kind), value.Value))
}

func (s *Service) findHolding(ctx context.Context, value domain.Unique) (h holding, err error) {
	h.value, h.stream = value, s.reservationStream(value)
	if h.claim, err = journal.Load[domain.Reservation](ctx, s.journal, h.stream); err == nil && h.claim.Length > 0 {
		h.holder, err = journal.Load[domain.User](ctx, s.journal, domain.UserStream(h.holderID()))
	}
	return h, err
}

func (h holding) holderID() uuid.UUID { return h.claim.State.HolderID }

func (h holding) held() bool { return h.holder.State.Holds(h.value) }

// claim reserves the value for the event that follows revision on a user's
// stream, once the present holder can no longer take it up.
func (s *Service) claim(ctx context.Context, by domain.Actor, h holding, user uuid.UUID, revision int64) error {
	if h.claim.Length > 0 && h.holderID() != user {
		events, err := h.holder.State.Vacate(h.value, h.claim.State, int64(h.holder.Revision()))
		if err == nil && len(events) > 0 {
			_, err = appendTo(ctx, s, h.holder, journal.Write{Stream: domain.UserStream(h.holderID()), Events: events, At: s.now(), Actor: by})
		}
		if err != nil {
			return err
		}
	}
	claimed := domain.Claimed{HolderID: user, HolderRevision: revision}
	_, err := appendTo(ctx, s, h.claim, journal.Write{Stream: h.stream, Events: []domain.Event{claimed}, At: s.now(), Actor: by})
	return err
}

// changeUserReserving is changeOwnAccount for a decision that takes a unique value.
func (s *Service) changeUserReserving(ctx context.Context, login Login, value domain.Unique, decide func(domain.User, time.Time) ([]domain.Event, error)) error {
	id, stream := login.User.ID, domain.UserStream(login.User.ID)
	var user journal.Snapshot[domain.User]
	err := retryConflicts(ctx, func() (err error) {
		if user, err = journal.CatchUp(ctx, s.journal, stream, user); err != nil {
			return err
		}
		now := s.now()
		events, err := login.whileLive(decide)(user.State, now)
		if err != nil || len(events) == 0 {
			return err
		}
		h, err := s.findHolding(ctx, value)
		if err == nil {
			err = s.claim(ctx, login.Actor(), h, id, int64(user.Revision()))
		}
		if err == nil {
			user, err = appendTo(ctx, s, user, journal.Write{Stream: stream, Events: events, At: now, Actor: login.Actor(), Person: id})
		}
		return err
	})
	if err != nil {
		return err
	}
	return s.awaitVisible(ctx, user.Position)
}
