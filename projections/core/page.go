package core

import (
	"github.com/google/uuid"

	"github.com/grantlog/grantlog/projections"
)

// pageArgs fills $1 and $2 of pageSQL. One row too many shows that there is a next page.
func pageArgs(p projections.Paging, more ...any) []any {
	return append([]any{[16]byte(p.After), p.Limit() + 1}, more...)
}

func pageSQL(columns, table, where string) string {
	return inSchema(`SELECT ` + columns + ` FROM core.` + table + ` WHERE ` + where + `
		AND ($1 = '00000000-0000-0000-0000-000000000000'::uuid OR (created_at, id) < (SELECT created_at, id FROM core.` + table + ` WHERE id = $1))
		ORDER BY created_at DESC, id DESC LIMIT $2`)
}

func pageOf[T any](items []T, paging projections.Paging, id func(T) uuid.UUID) projections.Page[T] {
	if size := paging.Limit(); len(items) > size {
		return projections.Page[T]{Items: items[:size], Next: id(items[size-1])}
	}
	return projections.Page[T]{Items: items}
}
