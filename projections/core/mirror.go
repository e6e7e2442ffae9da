package core

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/projections"
)

// stamp says how far a collection's table has come. It is zero for an empty table.
type stamp struct {
	// Copy changes when the table is rebuilt, and when Postgres restarts or fails over.
	Copy string `json:"copy"`
	// Length counts the events that the rows hold.
	Length int64 `json:"length"`
}

const copySQL = `concat(tableoid, ' ', extract(epoch FROM pg_postmaster_start_time()))`

// mirror is a node's copy of a collection's table. It is used only after a query has read the
// table's stamp, and first takes in the rows that have changed, so it is never older than the query.
type mirror[S domain.State[S]] struct {
	held     atomic.Pointer[mirrored[S]]
	updating sync.Mutex
}

type mirrored[S domain.State[S]] struct {
	copy string
	journal.Snapshot[S]
}

func (m *mirrored[S]) covers(seen stamp) bool {
	return m != nil && m.copy == seen.Copy && m.Length >= seen.Length
}

// stampSQL is an expression for the table's stamp.
func (t collectionTable[S, E]) stampSQL() string {
	return `(SELECT json_build_object('copy', ` + copySQL + `, 'length', revision + 1) FROM core.` + t.name + ` ORDER BY revision DESC LIMIT 1)`
}

func (t collectionTable[S, E]) headLookup() *lookup { return newLookup(`SELECT ` + t.stampSQL()) }

func (t collectionTable[S, E]) snapshot(ctx context.Context, c *Model, stream domain.Stream) (journal.Snapshot[S], error) {
	var seen stamp
	if err := c.lookUp(ctx, headLookups[stream.Kind()].of(), projections.ScanJSON(&seen)); err != nil {
		return journal.Snapshot[S]{}, err
	}
	return t.at(ctx, c, seen)
}

// at returns the collection as of a stamp, or later.
func (t collectionTable[S, E]) at(ctx context.Context, c *Model, seen stamp) (none journal.Snapshot[S], _ error) {
	if seen.Length == 0 {
		return none, nil
	}
	m := t.mirror(c)
	if held := m.held.Load(); held.covers(seen) {
		return held.Snapshot, nil
	}
	// The time runs while it waits its turn, so that a silent Postgres does not make a queue.
	ctx, cancel := context.WithTimeout(ctx, batchTimeout)
	defer cancel()
	m.updating.Lock()
	defer m.updating.Unlock()
	held := m.held.Load()
	if held.covers(seen) {
		return held.Snapshot, nil
	}
	if held == nil || held.copy != seen.Copy {
		held = &mirrored[S]{}
	}
	next, err := t.update(ctx, c, *held)
	if err == nil && held.Length > 0 && next.copy != held.copy { // A rebuild has just been swapped in.
		next, err = t.update(ctx, c, mirrored[S]{})
	}
	if err != nil {
		return none, err
	}
	m.held.Store(&next)
	return next.Snapshot, nil
}

// update takes in the rows that have changed since. They are read by one statement, and so are from one instant.
func (t collectionTable[S, E]) update(ctx context.Context, c *Model, from mirrored[S]) (next mirrored[S], err error) {
	var (
		id       [16]byte
		revision int64
		entry    E
		ids      []uuid.UUID
		entries  []E
	)
	sql := inSchema(`SELECT ` + copySQL + `, id, revision, state FROM core.` + t.name + ` WHERE revision >= $1 ORDER BY first_revision`)
	err = c.readRows(ctx, sql, []any{from.Length}, []any{&next.copy, &id, &revision, projections.ScanJSON(&entry)}, func() {
		ids, entries, next.Length = append(ids, id), append(entries, entry), max(next.Length, revision+1)
	})
	next.State = t.with(from.State, ids, entries)
	return next, err
}
