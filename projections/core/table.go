package core

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/journal"
)

// table keeps one row a stream: its revision, its state as the domain's own
// Evolve makes it, and some columns to find it by. No rule is repeated in SQL.
type table[S domain.State[S]] struct {
	name    string
	columns []column[S]
	// prunable rows are deleted once expired. Later events leave them deleted,
	// and readers go to the stream.
	prunable bool
}

type column[S any] struct {
	name, sqlType string
	value         func(S) any
}

// rowID is the stream's id, or one derived from its name.
func rowID(stream domain.Stream) uuid.UUID {
	if id := stream.ID(); id != uuid.Nil {
		return id
	}
	return uuid.NewSHA1(uuid.Nil, []byte(stream))
}

func (t table[S]) createSQL() string {
	sql := "CREATE TABLE " + t.name + " (id uuid PRIMARY KEY, revision bigint NOT NULL, state json NOT NULL"
	for _, c := range t.columns {
		sql += ", " + c.name + " " + c.sqlType + " NOT NULL"
	}
	return sql + ");\n"
}

func (t table[S]) upsertSQL() string {
	names, arrays := []string{"revision", "state"}, []string{"$2::bigint[]", "$3::json[]"}
	for i, c := range t.columns {
		names, arrays = append(names, c.name), append(arrays, fmt.Sprintf("$%d::%s[]", i+4, c.sqlType))
	}
	return fmt.Sprintf("INSERT INTO %s (id, %[2]s) SELECT * FROM unnest($1::uuid[], %s) ON CONFLICT (id) DO UPDATE SET (%[2]s) = (excluded.%[4]s)",
		t.name, strings.Join(names, ", "), strings.Join(arrays, ", "), strings.Join(names, ", excluded."))
}

// apply folds entries into their rows with one read and one write.
func (t table[S]) apply(ctx context.Context, tx pgx.Tx, entries []journal.Entry) error {
	rows, err := t.load(ctx, tx, entries)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		id := rowID(entry.Stream)
		switch row := rows[id]; {
		case row.Length == int64(entry.Revision):
			rows[id] = row.With(entry)
		case row.Length > 0 || !t.prunable:
			return fmt.Errorf("the row of %s in %s is at revision %d, but the next event is number %d: run `grantlog projections rebuild core`",
				entry.Stream, t.name, row.Revision(), entry.Revision)
		}
	}
	return t.save(ctx, tx, rows)
}

func (t table[S]) load(ctx context.Context, tx pgx.Tx, entries []journal.Entry) (map[uuid.UUID]journal.Snapshot[S], error) {
	var begunEarlier [][16]byte
	seen := map[domain.Stream]bool{}
	for _, entry := range entries {
		if !seen[entry.Stream] && entry.Revision > 0 {
			begunEarlier = append(begunEarlier, rowID(entry.Stream))
		}
		seen[entry.Stream] = true
	}
	loaded := make(map[uuid.UUID]journal.Snapshot[S], len(seen))
	if len(begunEarlier) == 0 {
		return loaded, nil
	}
	var id [16]byte
	var row journal.Snapshot[S]
	rows, _ := tx.Query(ctx, "SELECT id, revision + 1, state FROM "+t.name+" WHERE id = ANY($1)", begunEarlier)
	_, err := pgx.ForEachRow(rows, []any{&id, &row.Length, stateInto(&row.State)}, func() error {
		loaded[id] = row
		return nil
	})
	return loaded, err
}

func (t table[S]) save(ctx context.Context, tx pgx.Tx, rows map[uuid.UUID]journal.Snapshot[S]) error {
	var ids [][16]byte
	var revisions []int64
	var states [][]byte
	columns := make([][]any, len(t.columns))
	for id, row := range rows {
		state, err := json.Marshal(row.State)
		if err != nil {
			return err
		}
		ids, revisions, states = append(ids, id), append(revisions, int64(row.Revision())), append(states, state)
		for i, c := range t.columns {
			columns[i] = append(columns[i], c.value(row.State))
		}
	}
	if len(ids) == 0 {
		return nil
	}
	args := []any{ids, revisions, states}
	for _, values := range columns {
		args = append(args, values)
	}
	_, err := tx.Exec(ctx, t.upsertSQL(), args...)
	return err
}

// stateScanner reads a state column. NULL, from an outer join, is the zero state.
type stateScanner[S any] struct{ state *S }

func stateInto[S any](state *S) *stateScanner[S] { return &stateScanner[S]{state} }

// ScanBytes implements pgtype.BytesScanner.
func (s *stateScanner[S]) ScanBytes(raw []byte) error {
	*s.state = *new(S)
	if raw == nil {
		return nil
	}
	return journal.Unmarshal(raw, s.state)
}
