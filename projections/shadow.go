package projections

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/jackc/pgx/v5"

	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
)

// shadow is a copy of a read model that is being built to take its place.
type shadow struct {
	*Projection
	set     *Set
	live    *Projection
	lock    *lock
	reached eventlog.Position
	// movedCheckpoint is set when the log does not have the live read model's last event
	// at its recorded position. An import keeps event ids but changes positions, so the
	// rebuild looks for that id as it replays.
	movedCheckpoint bool
	// missingCheckpoint is that checkpoint until the id is found. If it never is, the log has lost events.
	missingCheckpoint eventlog.Checkpoint
}

// open keeps what an interrupted rebuild left, if that is from this log.
func (sh *shadow) open(ctx context.Context) error {
	live, moved, err := sh.set.locate(ctx, sh.live)
	if err != nil {
		return err
	}
	if sh.movedCheckpoint = moved; moved {
		sh.missingCheckpoint = live
	}
	if err := sh.set.drop(ctx, sh.live.definition.Schema+retiredSuffix); err != nil {
		return err
	}
	own, useless, err := sh.set.locate(ctx, sh.Projection)
	if err != nil || !useless && !moved {
		sh.reached = own.Position
		return err
	}
	if err = sh.set.drop(ctx, sh.definition.Schema); err == nil {
		_, err = sh.Checkpoint(ctx)
	}
	return err
}

// locate returns a copy's checkpoint, and whether the log lacks it. One that the horizon has passed is lost too,
// but is returned as zero: no event of it is missing from history.
func (s *Set) locate(ctx context.Context, p *Projection) (checkpoint eventlog.Checkpoint, lost bool, err error) {
	if checkpoint, err = p.Checkpoint(ctx); err != nil {
		return checkpoint, false, err
	}
	if _, err = s.journal.HeadFrom(ctx, checkpoint); errors.Is(err, eventlog.ErrCheckpointLost) {
		return checkpoint, true, nil
	} else if errors.Is(err, journal.ErrBehindHorizon) {
		return eventlog.Checkpoint{}, true, nil
	}
	return checkpoint, false, err
}

func (sh *shadow) take(ctx context.Context, after eventlog.Position, entries []journal.Entry) error {
	if sh.movedCheckpoint && slices.ContainsFunc(entries, func(entry journal.Entry) bool { return entry.ID == sh.missingCheckpoint.EventID }) {
		sh.missingCheckpoint = eventlog.Checkpoint{}
	}
	last := entries[len(entries)-1].Position
	if last <= sh.reached {
		return nil
	}
	err := sh.Apply(ctx, after, entries)
	if err == nil {
		sh.reached = last
	}
	return err
}

// finish readies the tables for queries.
func (sh *shadow) finish(ctx context.Context) error {
	return pgx.BeginFunc(ctx, sh.pool, func(tx pgx.Tx) error {
		if _, err := tx.Exec(ctx, enterSchema, sh.definition.Schema); err != nil {
			return err
		}
		var indexed bool
		var tables string
		err := tx.QueryRow(ctx, `SELECT indexed, array_to_string(tables, ', ') FROM checkpoint FOR UPDATE`).Scan(&indexed, &tables)
		if err == nil && !indexed {
			_, err = tx.Exec(ctx, sh.definition.Indexes+`; UPDATE checkpoint SET indexed = true; ANALYZE `+tables)
		}
		return err
	})
}

// swap stops the live projector, brings the shadow at least as far, and trades
// the schemas' names. Queries wait for no lock. The shadow takes over the live epoch,
// so nodes go on answering without catching up again. The swap runs in the transaction
// that holds the lock, so a process that has lost the lock cannot swap.
func (sh *shadow) swap(ctx context.Context) error {
	live := sh.live.definition.Schema
	var position eventlog.Position
	var epoch string
	if err := sh.lock.scan(ctx, `UPDATE `+live+`.checkpoint SET retired = true RETURNING position, epoch::text`, &position, &epoch); err != nil {
		return err
	}
	if !sh.movedCheckpoint {
		if err := sh.set.journal.Replay(ctx, sh.reached, position, sh.take); err != nil {
			return err
		}
		if sh.reached < position {
			return eventlog.ErrCheckpointLost
		}
		if _, err := sh.pool.Exec(ctx, `UPDATE `+sh.definition.Schema+`.checkpoint SET epoch = $1, error = '', error_at = NULL`, epoch); err != nil {
			return err
		}
	}
	if err := sh.lock.exec(ctx, markRebuiltSQL(sh.definition.Schema, sh.set.now())); err != nil {
		return err
	}
	return sh.lock.exec(ctx, fmt.Sprintf(`ALTER SCHEMA %[1]s RENAME TO %[1]s%[2]s; ALTER SCHEMA %[3]s RENAME TO %[1]s; COMMIT`, live, retiredSuffix, sh.definition.Schema))
}
