package projections

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/jackc/pgx/v5/pgtype"

	"github.com/grantlog/grantlog/internal/journal"
)

// Table maps a Go type to the rows of a table whose key is a UUID named id. A row
// holds its value as JSON, and some columns computed from it for queries to search
// by, so that no rule has to be repeated in SQL.
type Table[R any] struct {
	Name    string
	Columns []Column[R]
}

// Column is one column of a Table, after the id. It is never NULL.
type Column[R any] struct {
	name, sqlType string
	value         func(R) (any, error)
	// scanInto is nil for a column that is only written.
	scanInto func(*R) any
}

// Computed is a column for queries. It is written with each row, and never loaded.
func Computed[R any](name, sqlType string, value func(R) any) Column[R] {
	return Column[R]{name: name, sqlType: sqlType, value: func(row R) (any, error) { return value(row), nil }}
}

// Field is a column that is saved from a field of the row, and loaded into it.
func Field[R, F any](name, sqlType string, field func(*R) *F) Column[R] {
	return Column[R]{name: name, sqlType: sqlType,
		value:    func(row R) (any, error) { return *field(&row), nil },
		scanInto: func(row *R) any { return field(row) },
	}
}

// JSONField is a Field that is stored as JSON.
func JSONField[R, F any](name string, field func(*R) *F) Column[R] {
	return Column[R]{name: name, sqlType: "json",
		value:    func(row R) (any, error) { return json.Marshal(*field(&row)) },
		scanInto: func(row *R) any { return ScanJSON(field(row)) },
	}
}

// StateTable is a table that keeps the whole of R in a column named state.
func StateTable[R any](name string, computed ...Column[R]) Table[R] {
	return Table[R]{Name: name, Columns: append([]Column[R]{JSONField("state", func(row *R) *R { return row })}, computed...)}
}

// CreateSQL is the table's part of Definition.Tables.
func (t Table[R]) CreateSQL() string {
	sql := "CREATE TABLE " + t.Name + " (id uuid PRIMARY KEY"
	for _, c := range t.Columns {
		sql += ", " + c.name + " " + c.sqlType + " NOT NULL"
	}
	return sql + ");\n"
}

func (t Table[R]) selectSQL(where string) string {
	sql := "SELECT id"
	for _, c := range t.Columns {
		if c.scanInto != nil {
			sql += ", " + c.name
		}
	}
	return sql + " FROM " + t.Name + " WHERE " + where
}

func (t Table[R]) upsertSQL() string {
	var names, arrays []string
	for i, c := range t.Columns {
		names, arrays = append(names, c.name), append(arrays, fmt.Sprintf("$%d::%s[]", i+2, c.sqlType))
	}
	return fmt.Sprintf("INSERT INTO %s (id, %[2]s) SELECT * FROM unnest($1::uuid[], %s) ON CONFLICT (id) DO UPDATE SET (%[2]s) = ROW(excluded.%[4]s)",
		t.Name, strings.Join(names, ", "), strings.Join(arrays, ", "), strings.Join(names, ", excluded."))
}

// ScanJSON reads a JSON column into a value. NULL, as from an outer join, gives the zero value.
func ScanJSON[T any](value *T) pgtype.BytesScanner { return &jsonScanner[T]{value} }

type jsonScanner[T any] struct{ value *T }

func (s *jsonScanner[T]) ScanBytes(raw []byte) error {
	*s.value = *new(T)
	if raw == nil {
		return nil
	}
	return journal.Unmarshal(raw, s.value)
}
