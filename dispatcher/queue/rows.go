package queue

import (
	"context"
	"encoding/json"
	"maps"
	"slices"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
)

// rows holds the part of a table that one batch of events works on, so that the
// batch costs a read and a write however long it is. R's JSON fields are the
// table's columns, and a row that does not exist is the zero R.
type rows[R any] struct {
	table   string
	known   map[uuid.UUID]R
	wanted  []uuid.UUID
	changed map[uuid.UUID]R
}

func rowsOf[R any](table string) *rows[R] {
	return &rows[R]{table: table, known: map[uuid.UUID]R{}, changed: map[uuid.UUID]R{}}
}

// want has the next load fetch a row.
func (r *rows[R]) want(id uuid.UUID) {
	if _, known := r.known[id]; !known {
		r.known[id], r.wanted = *new(R), append(r.wanted, id)
	}
}

// get returns a row that was wanted and loaded, or put.
func (r *rows[R]) get(id uuid.UUID) R { return r.known[id] }

func (r *rows[R]) put(id uuid.UUID, row R) { r.known[id], r.changed[id] = row, row }

func (r *rows[R]) queueLoad(batch *pgx.Batch) {
	if len(r.wanted) == 0 {
		return
	}
	batch.Queue(`SELECT id, to_json(r) FROM `+r.table+` r WHERE id = ANY($1)`, asBytes(r.wanted)).Query(r.scan)
	r.wanted = nil
}

func (r *rows[R]) scan(found pgx.Rows) error {
	var id [16]byte
	var raw []byte
	_, err := pgx.ForEachRow(found, []any{&id, &raw}, func() error {
		var row R
		err := json.Unmarshal(raw, &row)
		r.known[id] = row
		return err
	})
	return err
}

func (r *rows[R]) queueSave(batch *pgx.Batch) {
	if len(r.changed) == 0 {
		return
	}
	batch.Queue(`DELETE FROM `+r.table+` WHERE id = ANY($1)`, asBytes(slices.Collect(maps.Keys(r.changed))))
	batch.Queue(`INSERT INTO `+r.table+` SELECT * FROM json_populate_recordset(NULL::`+r.table+`, $1)`, slices.Collect(maps.Values(r.changed)))
	clear(r.changed)
}

// forget has the next load fetch every row again.
func (r *rows[R]) forget() { r.wanted = slices.Collect(maps.Keys(r.known)) }

// asBytes spares pgx from sending UUIDs by way of text.
func asBytes(ids []uuid.UUID) [][16]byte {
	raw := make([][16]byte, len(ids))
	for i, id := range ids {
		raw[i] = id
	}
	return raw
}

func send(ctx context.Context, tx pgx.Tx, steps ...func(*pgx.Batch)) error {
	batch := &pgx.Batch{}
	for _, step := range steps {
		step(batch)
	}
	if batch.Len() == 0 {
		return nil
	}
	return tx.SendBatch(ctx, batch).Close()
}
