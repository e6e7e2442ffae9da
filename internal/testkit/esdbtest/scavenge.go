package esdbtest

import (
	"maps"
	"strings"

	"github.com/google/uuid"
)

// chunkSize is the size of the files that the server keeps its log in.
const chunkSize = 256 << 20

// A scavengePoint fixes what a scavenge removes, so that every node that runs it
// removes the same. It never changes. The zero value removes nothing.
type scavengePoint struct {
	// removed holds the indexes of entries, with those of all earlier points.
	removed map[int]bool
	// end is the chunk boundary that it moved new positions to.
	end uint64
}

// Scavenge runs a round on every node that begins now, so that all that has been
// deleted, truncated or has expired leaves $all. Later positions jump by up to 256 MiB.
func (d *Double) Scavenge() {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.latestPoint = d.ledger.addScavengePoint()
	for _, node := range d.Nodes {
		node.scavenged.Store(d.latestPoint)
	}
}

// Scavenge does what POST /admin/scavenge does on one node. If the node has not run
// the cluster's latest round it runs that one, and so keeps what was deleted since.
func (n *Node) Scavenge() {
	d := n.double
	d.mu.Lock()
	defer d.mu.Unlock()
	if n.scavenged.Load() == d.latestPoint {
		d.latestPoint = d.ledger.addScavengePoint()
	}
	n.scavenged.Store(d.latestPoint)
}

// Stored returns the types of a stream's events that the node still has on its disk.
func (n *Node) Stored(stream string) (types []string) {
	entries, _ := n.double.ledger.view()
	for _, e := range entries {
		if e.stream == stream && n.holds(e) {
			types = append(types, e.eventType)
		}
	}
	return types
}

func (n *Node) holds(e *entry) bool { return !n.scavenged.Load().removed[e.index] }

// addScavengePoint dooms the hidden events of each stream, but never its last one,
// which holds its revision. Of a tombstoned stream it dooms the metadata too.
func (l *ledger) addScavengePoint() *scavengePoint {
	l.mu.Lock()
	for stream, events := range l.streams {
		kept := min(l.retention(stream).firstKept(events, l.now()), len(events)-1)
		if tombstoned(events) {
			kept = len(events) - 1
		} else if described, ok := strings.CutPrefix(stream, metadataPrefix); ok && tombstoned(l.streams[described]) {
			kept = len(events)
		}
		for _, e := range events[:kept] {
			l.doomed[e.index] = true
		}
	}
	last := l.add("$scavengePoints", entry{id: uuid.New(), eventType: "$scavengePoint", contentType: "application/json", data: []byte(`{}`)})
	l.nextPosition = (l.nextPosition/chunkSize + 1) * chunkSize
	point := &scavengePoint{removed: maps.Clone(l.doomed), end: l.nextPosition}
	l.mu.Unlock()
	l.commit(last)
	return point
}
