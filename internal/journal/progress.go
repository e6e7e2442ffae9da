package journal

import (
	"context"
	"sync"
	"time"

	"github.com/grantlog/grantlog/internal/eventlog"
)

// progress is how far a follower has come, and how far callers need it to.
type progress struct {
	mu      sync.Mutex
	reached eventlog.Position
	wanted  eventlog.Position
	moved   chan struct{}
	hurry   chan struct{}
}

func newProgress() *progress {
	return &progress{moved: make(chan struct{}), hurry: make(chan struct{}, 1)}
}

func (p *progress) position() eventlog.Position {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.reached
}

func (p *progress) set(position eventlog.Position) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.reached = position
	close(p.moved)
	p.moved = make(chan struct{})
}

func (p *progress) await(ctx context.Context, position eventlog.Position) error {
	for {
		p.mu.Lock()
		reached, moved := p.reached, p.moved
		p.wanted = max(p.wanted, position)
		p.mu.Unlock()
		if reached >= position {
			return nil
		}
		select {
		case p.hurry <- struct{}{}:
		default:
		}
		select {
		case <-moved:
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// linger lets events gather, unless someone is waiting for one.
func (p *progress) linger(ctx context.Context, window time.Duration) {
	timer := time.NewTimer(window)
	defer timer.Stop()
	for !p.awaited() {
		select {
		case <-p.hurry:
		case <-timer.C:
			return
		case <-ctx.Done():
			return
		}
	}
}

func (p *progress) awaited() bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.wanted > p.reached
}
