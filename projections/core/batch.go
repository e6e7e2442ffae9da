package core

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/jackc/pgx/v5"
)

const (
	// roundPatience is how long a round waits for the one before it, so that one
	// stuck connection or a distant server holds nobody up.
	roundPatience = 5 * time.Millisecond
	roundDeadline = 10 * time.Second
)

// round is the questions that share one trip to Postgres. A question joins only
// a round that has not left, so its answer is never older than itself: this is no cache.
type round struct {
	questions map[question]bool

	done    chan struct{} // Closed once answers or err is set.
	answers map[question][][]byte
	err     error
}

// rounds gathers questions for as long as the previous round is under way. It
// never waits for company, so a lone question is as quick as without it.
type rounds struct {
	mu             sync.Mutex
	open, underWay *round
}

func (c *Model) ask(questions ...question) *round {
	c.rounds.mu.Lock()
	defer c.rounds.mu.Unlock()
	if c.rounds.open == nil {
		c.rounds.open = &round{questions: map[question]bool{}, done: make(chan struct{})}
		go c.send(c.rounds.open, c.rounds.underWay)
	}
	for _, q := range questions {
		c.rounds.open.questions[q] = true
	}
	return c.rounds.open
}

func (c *Model) send(r, previous *round) {
	defer close(r.done)
	if previous != nil {
		select {
		case <-previous.done:
		case <-time.After(roundPatience):
		}
	}
	c.rounds.mu.Lock()
	c.rounds.open, c.rounds.underWay = nil, r
	c.rounds.mu.Unlock()

	byLookup := map[*lookup][]question{}
	for q := range r.questions {
		byLookup[q.lookup] = append(byLookup[q.lookup], q)
	}
	// No caller's context may end the round for the others.
	ctx, cancel := context.WithTimeout(context.Background(), roundDeadline)
	defer cancel()
	r.answers = make(map[question][][]byte, len(r.questions))
	r.err = c.read(ctx, func(batch *pgx.Batch) {
		for l, questions := range byLookup {
			l.queue(batch, questions, r.answers)
		}
	})
}

// Need is a question that a request is about to ask.
type Need struct{ question question }

// prefetched is the questions that a request has sent ahead.
type prefetched struct {
	round *round

	mu     sync.Mutex
	unused []question
}

type prefetchedKey struct{}

// Prefetch sends a request's questions off together. Under the context that it
// returns, the first query that asks each of them gets that answer.
func (c *Model) Prefetch(ctx context.Context, needs ...Need) context.Context {
	questions := make([]question, len(needs))
	for i, need := range needs {
		questions[i] = need.question
	}
	return context.WithValue(ctx, prefetchedKey{}, &prefetched{round: c.ask(questions...), unused: questions})
}

func (c *Model) roundFor(ctx context.Context, q question) *round {
	if f, ok := ctx.Value(prefetchedKey{}).(*prefetched); ok {
		f.mu.Lock()
		defer f.mu.Unlock()
		if i := slices.Index(f.unused, q); i >= 0 {
			f.unused = slices.Delete(f.unused, i, i+1)
			return f.round
		}
	}
	return c.ask(q)
}
