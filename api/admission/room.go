package admission

import (
	"bytes"
	"cmp"
	"maps"
	"slices"
	"sync"
	"time"
)

// What a waiter is taken to hold, besides the text that it has sent or is sent.
const (
	// baseBytes is for its goroutine and its connection's buffers.
	baseBytes = 24 << 10
	// fieldBytes is for each header, once parsed.
	fieldBytes = 100
	// proxyBytes is for the connection to a service, and the buffer between the two.
	proxyBytes = 64 << 10
	// maxKeptBytes is how much of a body, or of an answer that is streamed, a handler is taken to keep.
	maxKeptBytes = 1 << 20
)

// longAgo, as a deadline, fails the read or write that is under way.
var longAgo = time.Unix(1, 0)

func weighHeaderText(text []byte) int { return len(text) + fieldBytes*bytes.Count(text, []byte("\n")) }

// waiter is a request or a connection that may have to wait.
type waiter struct {
	address string
	// cutOff ends the wait. It is called only while the waiter is in the room.
	cutOff func()

	bytes int
	turn  uint64
}

// room limits the memory of those who wait.
type room struct {
	mu           sync.Mutex
	limit, bytes int
	waiters      map[*waiter]struct{}
	turns        uint64
	cutOff       int
}

func newRoom(limit int) *room { return &room{limit: limit, waiters: map[*waiter]struct{}{}} }

func (r *room) enter(w *waiter, bytes int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.turns++
	w.bytes, w.turn = bytes, r.turns
	r.waiters[w] = struct{}{}
	if r.bytes += bytes; r.bytes > r.limit {
		r.makeSpace()
	}
}

func (r *room) leave(w *waiter) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.remove(w)
}

func (r *room) remove(w *waiter) {
	delete(r.waiters, w)
	r.bytes, w.bytes = r.bytes-w.bytes, 0
}

// makeSpace begins with the address that holds the most, and there with the longest wait.
// It frees an eighth of the room, so that it need not sort for every newcomer.
func (r *room) makeSpace() {
	held := map[string]int{}
	for w := range r.waiters {
		held[w.address] += w.bytes
	}
	for _, w := range slices.SortedFunc(maps.Keys(r.waiters), func(a, b *waiter) int {
		return cmp.Or(cmp.Compare(held[b.address], held[a.address]), cmp.Compare(a.turn, b.turn))
	}) {
		if r.bytes <= r.limit-r.limit/8 {
			return
		}
		r.remove(w)
		r.cutOff++
		w.cutOff()
	}
}
