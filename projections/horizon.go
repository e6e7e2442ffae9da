package projections

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/jackc/pgx/v5"

	"github.com/grantlog/grantlog/internal/database"
	"github.com/grantlog/grantlog/internal/eventlog"
)

// Floor is the highest position that the horizon may reach without taking events from a read model.
type Floor struct {
	Position eventlog.Position
	// HeldBy says what stands there.
	HeldBy string
}

// Lower takes the floor down to a position, if that is below it.
func (f *Floor) Lower(position eventlog.Position, heldBy string) {
	if position < f.Position {
		*f = Floor{position, heldBy}
	}
}

// CatchUp brings this release's read models to the head of the log, whether or not a node does so too.
// It returns the floor, for which it also heeds rebuilds, verifications and other releases' read models.
func (s *Set) CatchUp(ctx context.Context) (Floor, error) {
	floor := Floor{Position: math.MaxInt64}
	for _, d := range s.definitions {
		position, err := s.advance(ctx, New(s.pool, d))
		if err != nil {
			return Floor{}, err
		}
		floor.Lower(position, "the read model "+nameOf(d.Schema)+" has not caught up")
	}
	copies, err := s.copies(ctx)
	if err != nil {
		return Floor{}, err
	}
	for _, c := range copies {
		if c.inUse {
			floor.Lower(0, nameOf(c.schema)+" is being rebuilt or verified")
		} else if c.suffix == "" && !slices.ContainsFunc(s.definitions, func(d Definition) bool { return d.Schema == c.schema }) {
			var position eventlog.Position
			err := s.pool.QueryRow(ctx, `SELECT position FROM `+c.schema+`.checkpoint WHERE applied_at > now() - interval '1 minute'`).Scan(&position)
			if err == nil {
				floor.Lower(position, c.schema+" of another release has not caught up")
			} else if !errors.Is(err, pgx.ErrNoRows) && !database.Missing(err) {
				return Floor{}, fmt.Errorf("read the checkpoint of %s: %w", c.schema, err)
			}
		}
	}
	return floor, nil
}

// Exclusively runs work, unless another process on this database is running the work of that name.
func (s *Set) Exclusively(ctx context.Context, name string, work func() error) (ran bool, err error) {
	lock, err := s.lock(ctx, name)
	if errors.Is(err, errLocked) {
		return false, nil
	} else if err != nil {
		return false, err
	}
	defer lock.release()
	return true, work()
}
