package core

import (
	"context"
	"errors"
	"fmt"

	"github.com/jackc/pgx/v5"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/internal/keys"
	"github.com/grantlog/grantlog/projections"
)

var keyRingSQL = inSchema(`SELECT state FROM core.keyring`)

// saveRingEdition puts the ring's edition beside the checkpoint, which every query
// reads anyway. So no node answers with signing keys older than core's.
func saveRingEdition(ctx context.Context, tx pgx.Tx, entries []journal.Entry) error {
	if len(entries) == 0 {
		return nil
	}
	_, err := tx.Exec(ctx, `UPDATE checkpoint SET ring_edition = (SELECT (state->>'edition')::integer FROM keyring)`)
	return err
}

// reloadRing takes up the signing keys that core holds. If they are under a
// master key that this node lacks, it stops the read model.
func (c *Model) reloadRing(ctx context.Context) error {
	c.reloading.Lock()
	defer c.reloading.Unlock()
	var state domain.KeyRing
	_, edition, err := c.readIfFresh(ctx, func(batch *pgx.Batch) {
		batch.Queue(keyRingSQL).QueryRow(func(row pgx.Row) error { return row.Scan(projections.ScanJSON(&state)) })
	})
	if err != nil || edition == c.ring.Edition() {
		return err
	}
	if err = c.ring.Reload(state); errors.Is(err, keys.ErrWrongMasterKey) {
		// The keys may have changed before the master key did, while nobody asked this node anything.
		stored, loadErr := journal.Load[domain.RingEdition](ctx, c.journal, domain.KeyRingStream)
		if loadErr != nil {
			return loadErr
		}
		err = c.ring.Reload(stored.State.KeyRing)
	}
	if err != nil {
		select {
		case c.failed <- fmt.Errorf("take up new signing keys: %w", err):
		default:
		}
		return projections.ErrStale
	}
	return nil
}
