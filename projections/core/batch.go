package core

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/jackc/pgx/v5"
)

const (
	// maxBatchWait is how long a batch waits for the one before it, so that one
	// stuck connection or a distant server holds nobody up.
	maxBatchWait = 5 * time.Millisecond
	batchTimeout = 10 * time.Second
)

// lookupBatch is the queries that share one round trip to Postgres. A query joins only
// a batch that has not been sent, so its result is never older than the query: this is no cache.
type lookupBatch struct {
	queries map[Query]bool

	done    chan struct{} // Closed once results or err is set.
	results map[Query][][]byte
	err     error
}

// lookupBatcher gathers queries for as long as the previous batch is in flight. It never
// waits for more to come, so a lone query is as quick as it would be without batching.
type lookupBatcher struct {
	mu             sync.Mutex
	open, inFlight *lookupBatch
}

func (c *Model) enqueue(queries ...Query) *lookupBatch {
	c.batcher.mu.Lock()
	defer c.batcher.mu.Unlock()
	if c.batcher.open == nil {
		c.batcher.open = &lookupBatch{queries: map[Query]bool{}, done: make(chan struct{})}
		go c.send(c.batcher.open, c.batcher.inFlight)
	}
	for _, q := range queries {
		c.batcher.open.queries[q] = true
	}
	return c.batcher.open
}

func (c *Model) send(b, previous *lookupBatch) {
	defer close(b.done)
	if previous != nil {
		select {
		case <-previous.done:
		case <-time.After(maxBatchWait):
		}
	}
	c.batcher.mu.Lock()
	c.batcher.open, c.batcher.inFlight = nil, b
	c.batcher.mu.Unlock()

	byLookup := map[*lookup][]Query{}
	for q := range b.queries {
		byLookup[q.lookup] = append(byLookup[q.lookup], q)
	}
	// No caller's context may end the batch for the others.
	ctx, cancel := context.WithTimeout(context.Background(), batchTimeout)
	defer cancel()
	b.results = make(map[Query][][]byte, len(b.queries))
	b.err = c.read(ctx, func(statements *pgx.Batch) {
		for l, queries := range byLookup {
			l.queue(statements, queries, b.results)
		}
	})
}

// prefetched is the queries that a request has sent ahead.
type prefetched struct {
	batch *lookupBatch

	mu     sync.Mutex
	unused []Query
}

type prefetchedKey struct{}

// Prefetch sends the queries that a request is about to make, together. Under the
// context that it returns, the first call that makes each of them gets that result.
func (c *Model) Prefetch(ctx context.Context, queries ...Query) context.Context {
	return context.WithValue(ctx, prefetchedKey{}, &prefetched{batch: c.enqueue(queries...), unused: slices.Clone(queries)})
}

func (c *Model) batchFor(ctx context.Context, q Query) *lookupBatch {
	if p, ok := ctx.Value(prefetchedKey{}).(*prefetched); ok {
		p.mu.Lock()
		defer p.mu.Unlock()
		if i := slices.Index(p.unused, q); i >= 0 {
			p.unused = slices.Delete(p.unused, i, i+1)
			return p.batch
		}
	}
	return c.enqueue(q)
}
