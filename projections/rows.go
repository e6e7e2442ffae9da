package projections

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
)

// Rows holds the part of a table that one batch of events works on, so that the
// batch costs one read and one write however long it is. A row that does not
// exist is the zero R.
type Rows[R any] struct {
	table   Table[R]
	known   map[uuid.UUID]R
	wanted  []uuid.UUID
	changed map[uuid.UUID]bool
}

// Rows returns an empty working set.
func (t Table[R]) Rows() *Rows[R] {
	return &Rows[R]{table: t, known: map[uuid.UUID]R{}, changed: map[uuid.UUID]bool{}}
}

// Want has the next Load fetch a row, unless it was asked for before.
func (r *Rows[R]) Want(id uuid.UUID) {
	if _, known := r.known[id]; !known {
		r.known[id], r.wanted = *new(R), append(r.wanted, id)
	}
}

// Invalidate has the next Load fetch every row again. Save the changes first.
func (r *Rows[R]) Invalidate() { r.wanted = slices.Collect(maps.Keys(r.known)) }

// Get returns a row that was loaded or put.
func (r *Rows[R]) Get(id uuid.UUID) R { return r.known[id] }

// Put has the next Save write a row.
func (r *Rows[R]) Put(id uuid.UUID, row R) { r.known[id], r.changed[id] = row, true }

// Load is the Step that fetches the wanted rows.
func (r *Rows[R]) Load(batch *pgx.Batch) error {
	if len(r.wanted) == 0 {
		return nil
	}
	ids := UUIDArray(r.wanted)
	r.wanted = nil
	return r.table.Select(func(id uuid.UUID, row R) { r.known[id] = row }, "id = ANY($1)", ids)(batch)
}

// Save is the Step that writes the changed rows.
func (r *Rows[R]) Save(batch *pgx.Batch) error {
	if len(r.changed) == 0 {
		return nil
	}
	ids := slices.Collect(maps.Keys(r.changed))
	args := []any{UUIDArray(ids)}
	for _, c := range r.table.Columns {
		values := make([]any, len(ids))
		for i, id := range ids {
			var err error
			if values[i], err = c.value(r.known[id]); err != nil {
				return fmt.Errorf("encode %s.%s: %w", r.table.Name, c.name, err)
			}
		}
		args = append(args, values)
	}
	batch.Queue(r.table.upsertSQL(), args...)
	clear(r.changed)
	return nil
}

// Select is a Step that calls each with the rows that a WHERE clause picks. The
// clause may end in ORDER BY and LIMIT.
func (t Table[R]) Select(each func(id uuid.UUID, row R), where string, args ...any) Step {
	return func(batch *pgx.Batch) error {
		var id [16]byte
		var row R
		into := []any{&id}
		for _, c := range t.Columns {
			if c.scanInto != nil {
				into = append(into, c.scanInto(&row))
			}
		}
		batch.Queue(t.selectSQL(where), args...).Query(func(found pgx.Rows) error {
			_, err := pgx.ForEachRow(found, into, func() error {
				each(id, row)
				return nil
			})
			return err
		})
		return nil
	}
}

// Step adds statements to a round trip.
type Step func(*pgx.Batch) error

// Send runs steps in order and in one round trip, or in none if they have nothing to do.
func Send(ctx context.Context, tx pgx.Tx, steps ...Step) error {
	batch := &pgx.Batch{}
	for _, step := range steps {
		if err := step(batch); err != nil {
			return err
		}
	}
	if batch.Len() == 0 {
		return nil
	}
	return tx.SendBatch(ctx, batch).Close()
}

// UUIDArray is the argument for a uuid[]. pgx would send the UUIDs themselves by way of text.
func UUIDArray(ids []uuid.UUID) [][16]byte {
	raw := make([][16]byte, len(ids))
	for i, id := range ids {
		raw[i] = id
	}
	return raw
}
