package esdbtest

import (
	"math"
	"slices"
	"sync"
	"time"

	"github.com/google/uuid"
)

const (
	noStream          int64 = -1
	anyRevision       int64 = -2
	tombstoneRevision int64 = math.MaxInt64

	recordOverhead = 97
	// systemEventInterval is how many entries apart the double writes its own.
	systemEventInterval = 7
)

// entry is an event in the ledger. It never changes once it is there.
type entry struct {
	id                     uuid.UUID
	stream                 string
	eventType, contentType string
	data, metadata         []byte

	index    int
	revision int64
	position uint64
	created  time.Time
}

// end is the offset of the next record.
func (e *entry) end() uint64 {
	return e.position + uint64(recordOverhead+len(e.stream)+len(e.eventType)+len(e.data)+len(e.metadata))
}

type verdict int

const (
	stored verdict = iota
	conflicting
	deleted
	stillInFlight
)

// ledger is the double's storage. Writes are checked against all that has been
// accepted, while reads see only what has been committed since. It keeps scavenged
// entries too, since each node removes them at a time of its own.
type ledger struct {
	now func() time.Time

	mu           sync.Mutex
	entries      []*entry
	streams      map[string][]*entry
	committed    int
	grew         chan struct{}
	nextPosition uint64
	// doomed holds the indexes of the entries that scavenge points so far remove.
	doomed map[int]bool
}

func newLedger(now func() time.Time) *ledger {
	l := &ledger{now: now, nextPosition: recordOverhead, doomed: map[int]bool{}, streams: map[string][]*entry{}, grew: make(chan struct{})}
	l.addSystemEvent("$$$scavenges")
	l.committed = len(l.entries)
	return l
}

// accept returns the last event of the append, or on a conflict of the stream.
// It compares only ids: a repeat with other bytes is "stored" too.
func (l *ledger) accept(stream string, expected int64, events []entry) (verdict, *entry) {
	l.mu.Lock()
	defer l.mu.Unlock()
	existing := l.streams[stream]
	current, last := noStream, (*entry)(nil)
	if len(existing) > 0 {
		last = existing[len(existing)-1]
		current = last.revision
	}
	recreates := l.retention(stream).TruncateBefore == softDeleted
	switch {
	case current == tombstoneRevision:
		return deleted, nil
	case expected == current || expected == anyRevision || recreates && expected == noStream:
		if len(l.entries)%systemEventInterval == 0 {
			l.addSystemEvent(metadataPrefix + stream + "~other")
		}
		if recreates {
			l.setTruncateBefore(stream, current+1)
		}
		for _, event := range events {
			last = l.add(stream, event)
		}
		return stored, last
	case expected > current-int64(len(events)):
		return conflicting, last
	}
	repeated := existing[expected+1:][:len(events)]
	if !slices.EqualFunc(repeated, events, func(a *entry, b entry) bool { return a.id == b.id }) {
		return conflicting, last
	}
	if last = repeated[len(repeated)-1]; last.index >= l.committed {
		return stillInFlight, nil
	}
	return stored, last
}

func (l *ledger) add(stream string, event entry) *entry {
	event.stream, event.index, event.created = stream, len(l.entries), l.now()
	if event.revision != tombstoneRevision {
		event.revision = int64(len(l.streams[stream]))
	}
	event.position = l.nextPosition
	l.nextPosition = event.end()
	l.entries = append(l.entries, &event)
	l.streams[stream] = append(l.streams[stream], &event)
	return &event
}

func (l *ledger) addSystemEvent(stream string) { l.add(stream, retention{}.event()) }

func (l *ledger) retention(stream string) retention {
	return retentionOf(stream, l.streams[metadataPrefix+stream])
}

func (l *ledger) setTruncateBefore(stream string, revision int64) *entry {
	changed := l.retention(stream)
	changed.TruncateBefore = revision
	return l.add(metadataPrefix+stream, changed.event())
}

// commit makes everything up to last readable, as one flush of the log does.
func (l *ledger) commit(last *entry) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if last.index >= l.committed && last.index < len(l.entries) {
		l.committed = last.index + 1
		close(l.grew)
		l.grew = make(chan struct{})
	}
}

// view returns what is committed, and a channel that closes when there is more.
func (l *ledger) view() ([]*entry, <-chan struct{}) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.entries[:l.committed], l.grew
}

// stream returns the stream's events among the first visible entries.
func (l *ledger) stream(name string, visible int) []*entry {
	l.mu.Lock()
	defer l.mu.Unlock()
	events := l.streams[name]
	for len(events) > 0 && events[len(events)-1].index >= visible {
		events = events[:len(events)-1]
	}
	return events
}
