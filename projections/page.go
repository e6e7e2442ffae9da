package projections

import (
	"strings"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
)

// The size of a page, unless a caller asks for another, and the most it may ask for.
const (
	DefaultPageSize = 50
	MaxPageSize     = 200
)

// Paging selects a page of a list that runs from newest to oldest.
type Paging struct {
	// After is the Next of the page before, or uuid.Nil for the first.
	After uuid.UUID
	Size  int
}

// Page is part of a list. Next is uuid.Nil on the last page.
type Page[T any] struct {
	Items []T
	Next  uuid.UUID
}

func (p Paging) size() int {
	if p.Size <= 0 {
		return DefaultPageSize
	}
	return min(p.Size, MaxPageSize)
}

// args fills $1 and $2 of pageSQL. One row too many shows that there is a next page.
func (p Paging) args(more ...any) []any {
	return append([]any{[16]byte(p.After), p.size() + 1}, more...)
}

func pageSQL(table, where string) string {
	return inCore(`SELECT state FROM core.` + table + ` WHERE ` + where + `
		AND ($1 = '00000000-0000-0000-0000-000000000000'::uuid OR (created_at, id) < (SELECT created_at, id FROM core.` + table + ` WHERE id = $1))
		ORDER BY created_at DESC, id DESC LIMIT $2`)
}

func pageOf[T any](items []T, paging Paging, id func(T) uuid.UUID) Page[T] {
	if size := paging.size(); len(items) > size {
		return Page[T]{Items: items[:size], Next: id(items[size-1])}
	}
	return Page[T]{Items: items}
}

func searchTerm(text string) string {
	if !domain.Storable(text) {
		return text
	}
	return searchText(strings.TrimSpace(text))
}
