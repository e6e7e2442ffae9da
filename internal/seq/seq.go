// Package seq works on lists that are read as they are used, and whose reading may fail.
// Such a list ends with its first error.
package seq

import (
	"context"
	"iter"
)

// Of yields the items of a slice.
func Of[T any](items []T) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		for _, item := range items {
			if !yield(item, nil) {
				return
			}
		}
	}
}

// Failing yields only an error.
func Failing[T any](err error) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) { yield(*new(T), err) }
}

// Map yields what convert makes of each item.
func Map[T, V any](items iter.Seq2[T, error], convert func(T) V) iter.Seq2[V, error] {
	return func(yield func(V, error) bool) {
		for item, err := range items {
			if err != nil {
				yield(*new(V), err)
				return
			}
			if !yield(convert(item), nil) {
				return
			}
		}
	}
}

// Batches yields the items of each batch that next returns, until it says that there is no more.
// It can be ranged over once, since next keeps the place.
func Batches[T any](next func() (batch []T, more bool, err error)) iter.Seq2[T, error] {
	return Flatten(func(yield func([]T, error) bool) {
		for {
			if batch, more, err := next(); !yield(batch, err) || !more {
				return
			}
		}
	})
}

// Flatten yields the items of each batch.
func Flatten[T any](batches iter.Seq2[[]T, error]) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		for batch, err := range batches {
			if err != nil {
				yield(*new(T), err)
				return
			}
			for _, item := range batch {
				if !yield(item, nil) {
					return
				}
			}
		}
	}
}

// Take returns up to n items, and whether there are more.
func Take[T any](items iter.Seq2[T, error], n int) (taken []T, more bool, err error) {
	for item, err := range items {
		if err != nil {
			return nil, false, err
		}
		if len(taken) == n {
			return taken, true, nil
		}
		taken = append(taken, item)
	}
	return taken, false, nil
}

// Collect returns every item.
func Collect[T any](items iter.Seq2[T, error]) ([]T, error) {
	all, _, err := Take(items, -1)
	return all, err
}

// Ahead is Map for slow work that may fail. It works on up to n items at once, ahead of
// their use, and keeps their order. The context of work ends when the list does.
func Ahead[T, V any](ctx context.Context, items iter.Seq2[T, error], n int, work func(context.Context, T) (V, error)) iter.Seq2[V, error] {
	type result struct {
		value V
		err   error
	}
	return func(yield func(V, error) bool) {
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		var begun []chan result
		yieldOldest := func() bool {
			oldest := <-begun[0]
			begun = begun[1:]
			return yield(oldest.value, oldest.err) && oldest.err == nil
		}
		for item, err := range items {
			done := make(chan result, 1)
			if begun = append(begun, done); err != nil {
				done <- result{err: err}
				break
			}
			go func() {
				value, err := work(ctx, item)
				done <- result{value, err}
			}()
			if len(begun) > n && !yieldOldest() {
				return
			}
		}
		for len(begun) > 0 && yieldOldest() {
		}
	}
}
