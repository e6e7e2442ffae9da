package archiver

import (
	"context"
	"fmt"

	"github.com/grantlog/grantlog/internal/database"
	"github.com/grantlog/grantlog/internal/scratch"
)

// A table is compacted each time that a quarter as many events as it holds have been archived, and at least this many.
const compactedAtLeast = 10_000

// Compact rebuilds the indexes of the tables that archiving deletes from, if that is due. A vacuum lets Postgres reuse
// the room of rows, but not that of an index's page while one lasting event is left on it.
func (a *Archiver) Compact(ctx context.Context) error {
	c := a.config
	line, err := c.Journal.Horizon().Find(ctx)
	if err != nil || line.Events < compactedAtLeast {
		return err
	}
	_, err = c.Projections.Exclusively(ctx, "compact", func() error {
		for _, table := range c.Thinned {
			if err := a.compact(ctx, table, line.Events); err != nil {
				return fmt.Errorf("rebuild the indexes of %s: %w", table, err)
			}
		}
		return nil
	})
	return err
}

func (a *Archiver) compact(ctx context.Context, table string, archived int64) error {
	c, note := a.config, "compacted "+table
	var last int64
	rows, err := database.EstimateRows(ctx, c.Pool, table)
	if err == nil {
		_, err = c.Scratch.Get(ctx, note, &last)
	}
	if err != nil || rows == 0 || archived-last < max(rows/4, compactedAtLeast) {
		return err
	}
	if err := database.Reindex(ctx, c.Pool, table); err != nil {
		return err
	}
	return c.Scratch.Put(ctx, note, archived, scratch.ForEver)
}
