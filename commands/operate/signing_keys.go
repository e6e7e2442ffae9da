package operate

import (
	"context"
	"slices"
	"time"

	"github.com/grantlog/grantlog/commands"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/keys"
)

// RotateSigningKey publishes a key that signs after the notice, or at once.
func (s *Service) RotateSigningKey(ctx context.Context, atOnce bool) error {
	notice := s.keys.Notice
	if atOnce {
		notice = 0
	}
	return s.changeRing(ctx, domain.Operator, func(ring domain.KeyRing, now time.Time) (domain.KeyRingWrapped, error) {
		return s.rotate(ring, notice, now)
	})
}

// RotateSigningKeyIfDue keeps to the schedule. Of nodes that race, one rotates.
func (s *Service) RotateSigningKeyIfDue(ctx context.Context) error {
	return s.changeRing(ctx, domain.System, func(ring domain.KeyRing, now time.Time) (domain.KeyRingWrapped, error) {
		if !ring.RotationDue(s.keys, now) {
			return domain.KeyRingWrapped{}, nil
		}
		return s.rotate(ring, s.keys.Notice, now)
	})
}

func (s *Service) rotate(ring domain.KeyRing, notice time.Duration, now time.Time) (domain.KeyRingWrapped, error) {
	event, err := s.ring.Reschedule(ring, func(schedule domain.SigningKeys, spare string) domain.SigningKeys {
		return schedule.Rotate(spare, notice, s.lifetimes, now)
	})
	event.Change = domain.KeyRotated
	return event, err
}

// WithdrawSigningKeys returns once no node accepts or publishes the keys that have these kids.
func (s *Service) WithdrawSigningKeys(ctx context.Context, kids []string) error {
	if err := s.core.Ready(ctx); err != nil { // It loads keys that were changed elsewhere.
		return err
	}
	schedule, ids := s.ring.Schedule(), make([]string, len(kids))
	for i, kid := range kids {
		ids[i] = s.ring.VersionOf(kid)
	}
	return s.changeRing(ctx, domain.Operator, func(ring domain.KeyRing, now time.Time) (domain.KeyRingWrapped, error) {
		for _, id := range ids {
			if !schedule.Has(id) && !slices.Contains(ring.Withdrawn, id) {
				return domain.KeyRingWrapped{}, domain.Refuse(domain.NotFound, "no signing key has the id %q: `grantlog keys list` shows them", id)
			}
		}
		event, err := s.ring.Reschedule(ring, func(schedule domain.SigningKeys, spare string) domain.SigningKeys {
			return schedule.Withdraw(ids, spare, now)
		})
		event.Change, event.Withdrawn = domain.KeysWithdrawn, ids
		return event, err
	})
}

// ChangeMasterKey wraps the ring under another key. Running nodes go on with the keys that they hold.
func (s *Service) ChangeMasterKey(ctx context.Context, master keys.MasterKey) error {
	return s.changeRing(ctx, domain.Operator, func(ring domain.KeyRing, _ time.Time) (domain.KeyRingWrapped, error) {
		if _, err := keys.OpenRing(master, ring); err == nil {
			return domain.KeyRingWrapped{}, domain.Refuse(domain.Conflict, "that is the master key already: `grantlog keys generate` makes another")
		}
		wrapped, err := s.ring.Rewrap(ring, master)
		return domain.KeyRingWrapped{Ring: wrapped, Change: domain.MasterKeyChanged}, err
	})
}

// changeRing appends what wrap returns, unless that holds no ring.
func (s *Service) changeRing(ctx context.Context, by domain.Actor, wrap func(domain.KeyRing, time.Time) (domain.KeyRingWrapped, error)) error {
	_, err := commands.Execute(ctx, s.run, commands.Target[domain.KeyRing]{Stream: domain.KeyRingStream, Actor: by},
		func(ring domain.KeyRing, now time.Time) ([]domain.Event, error) {
			event, err := wrap(ring, now)
			if err != nil || event.Ring == "" {
				return nil, err
			}
			return []domain.Event{event}, nil
		})
	return err
}
