package projections

import (
	"iter"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/internal/seq"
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

// Limit is the number of items on a full page.
func (p Paging) Limit() int {
	if p.Size <= 0 {
		return DefaultPageSize
	}
	return min(p.Size, MaxPageSize)
}

// All yields each item of a list, and holds one page of it at a time.
func All[T any](fetch func(Paging) (Page[T], error)) iter.Seq2[T, error] {
	paging := Paging{Size: MaxPageSize}
	return seq.Batches(func() ([]T, bool, error) {
		page, err := fetch(paging)
		paging.After = page.Next
		return page.Items, page.Next != uuid.Nil, err
	})
}

// FirstPage takes a page of the usual size from a list.
func FirstPage[T any](items iter.Seq2[T, error], id func(T) uuid.UUID) (Page[T], error) {
	taken, more, err := seq.Take(items, DefaultPageSize)
	if more {
		return Page[T]{Items: taken, Next: id(taken[len(taken)-1])}, nil
	}
	return Page[T]{Items: taken}, err
}
