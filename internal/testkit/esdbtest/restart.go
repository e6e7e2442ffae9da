package esdbtest

import (
	"maps"
	"slices"
)

// Restart stops and starts every node, which breaks all connections. Like the
// real server, it forgets each tombstone on a stream that was never written.
func (d *Double) Restart() { d.whileStopped(d.ledger.reindex) }

// Backup returns a function that restarts the double with what it holds now.
func (d *Double) Backup() (restore func()) {
	d.mu.Lock()
	defer d.mu.Unlock()
	entries, _ := d.ledger.view()
	latest, scavenged := d.latestPoint, map[*Node]*scavengePoint{}
	for _, node := range d.Nodes {
		scavenged[node] = node.scavenged.Load()
	}
	return func() {
		d.whileStopped(func() {
			d.mu.Lock()
			defer d.mu.Unlock()
			d.ledger.rewind(entries, latest)
			d.latestPoint = latest
			for node, point := range scavenged {
				node.scavenged.Store(point)
			}
			d.ledger.reindex()
		})
	}
}

func (d *Double) whileStopped(change func()) {
	for _, node := range d.Nodes {
		node.Cut()
		defer node.Restore()
	}
	change()
}

func (l *ledger) rewind(entries []*entry, latest *scavengePoint) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.entries, l.committed = slices.Clone(entries), len(entries)
	l.nextPosition = max(entries[len(entries)-1].end(), latest.end)
	clear(l.doomed)
	maps.Copy(l.doomed, latest.removed)
}

func (l *ledger) reindex() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.streams = map[string][]*entry{}
	for _, event := range l.entries {
		if earlier := l.streams[event.stream]; len(earlier) > 0 || event.revision != tombstoneRevision {
			l.streams[event.stream] = append(earlier, event)
		}
	}
}
