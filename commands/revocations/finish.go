package revocations

import (
	"context"
	"slices"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/commands"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
)

var errListLost = domain.Refuse(domain.Conflict, "the list of this order's grants is no longer kept: do the dry run again")

// order is all that it takes to carry one out.
type order struct {
	target commands.Target[domain.Revocation]
	origin journal.Origin
	grants []uuid.UUID
}

// FinishRevocation ends an order's grants from where the last attempt stopped, and returns once
// no node accepts any of them. The events carry the actor, request and reason of the order.
// It may be repeated, and may race with itself. report may be nil.
func (s *Service) FinishRevocation(ctx context.Context, id uuid.UUID, report func(done int)) error {
	o, err := s.load(ctx, id)
	if err != nil {
		return err
	}
	progress, _, err := s.readNote(ctx, id)
	if err != nil {
		return err
	}
	ctx = journal.WithOrigin(ctx, o.origin)
	for batch := range slices.Chunk(o.grants[progress.Done:], batchSize) {
		if err = s.revoke(ctx, o.target.Actor, batch); err == nil {
			progress = note{Done: progress.Done + len(batch), WorkedAt: s.run.Now()}
			err = s.saveNote(ctx, id, progress)
		}
		if err != nil {
			s.handOver(ctx, id, progress.Done)
			return err
		}
		if report != nil {
			report(progress.Done)
		}
	}
	// An empty order waits too, so that the repeat of an interrupted call waits for what that one revoked.
	_, err = commands.Execute(ctx, s.run, o.target, func(r domain.Revocation, _ time.Time) ([]domain.Event, error) { return r.Finish(), nil })
	return err
}

func (s *Service) load(ctx context.Context, id uuid.UUID) (o order, err error) {
	stream := domain.RevocationStream(id)
	entries, err := s.journal.Read(ctx, stream, eventlog.NoStream)
	if err != nil {
		return o, err
	}
	var snapshot journal.Snapshot[domain.Revocation]
	var ordered journal.Entry
	for _, entry := range entries {
		snapshot = snapshot.With(entry)
		switch e := entry.Event.(type) {
		case domain.RevocationListed:
			o.grants = append(o.grants, e.GrantIDs...)
		case domain.RevocationOrdered:
			ordered = entry
		}
	}
	if !snapshot.State.Exists() {
		return o, domain.ErrRevocationUnknown
	}
	if !snapshot.State.Listed {
		if _, err := s.scratch.Get(ctx, listKey(id), &o.grants); err != nil {
			return o, err
		}
	}
	if len(o.grants) != snapshot.State.Grants {
		return o, errListLost
	}
	o.target = commands.Target[domain.Revocation]{Stream: stream, Actor: domain.Actor{Kind: ordered.Actor, ID: ordered.ActorID}}.From(snapshot)
	o.origin, err = s.journal.OriginOfEntry(ctx, ordered)
	return o, err
}

// revoke ends grants, and waits once for all of them to be visible.
func (s *Service) revoke(ctx context.Context, by domain.Actor, grants []uuid.UUID) error {
	err := eachGrant(ctx, len(grants), func(ctx context.Context, i int) error {
		_, err := commands.ExecuteWithoutWait(ctx, s.run, commands.Grant(by, uuid.Nil, grants[i]),
			func(g domain.Grant, _ time.Time) ([]domain.Event, error) { return g.RevokeByOrder(), nil })
		return err
	})
	if err != nil {
		return err
	}
	return s.awaitHead(ctx)
}
