// Package relay lets a test put an outage between a client and any TCP server.
package relay

import (
	"net"
	"net/url"
	"sync"
	"testing"
)

type state int

const (
	flowing state = iota
	stalled
	lossy
	cut
)

const lostOneIn = 20

// Relay forwards connections from a loopback port to one server.
type Relay struct {
	listener net.Listener
	target   string
	workers  sync.WaitGroup

	mu       sync.Mutex
	changed  *sync.Cond
	state    state
	links    map[*link]struct{}
	accepted int
	replies  int
}

// link is one client's connection and its continuation to the server.
type link struct{ client, server net.Conn }

// To starts a relay to the host:port target. It stops with the test.
func To(t testing.TB, target string) *Relay {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatalf("start a relay: %v", err)
	}
	r := &Relay{listener: listener, target: target, links: map[*link]struct{}{}}
	r.changed = sync.NewCond(&r.mu)
	r.workers.Go(r.accept)
	t.Cleanup(func() {
		_ = listener.Close()
		r.Cut()
		r.workers.Wait()
	})
	return r
}

// ToURL starts a relay to the URL's host:port, and returns the URL that leads
// through it.
func ToURL(t testing.TB, direct string) (r *Relay, relayed string) {
	t.Helper()
	u, err := url.Parse(direct)
	if err != nil || u.Port() == "" {
		t.Fatal("start a relay: the URL needs one host and a port")
	}
	r = To(t, u.Host)
	u.Host = r.Addr()
	return r, u.String()
}

// Addr is the host:port that clients connect to.
func (r *Relay) Addr() string { return r.listener.Addr().String() }

// Cut breaks every connection and hangs up on new ones, as if the server had
// died. The port stays bound, so that no other test can take it meanwhile.
func (r *Relay) Cut() { r.enter(cut) }

// Stall keeps connections open but holds back their bytes, as if the server
// had frozen.
func (r *Relay) Stall() { r.enter(stalled) }

// LoseReplies lets requests through, but breaks the connection in place of one reply in twenty.
func (r *Relay) LoseReplies() { r.enter(lossy) }

// Restore ends any of these. Bytes that were held back are delivered.
func (r *Relay) Restore() { r.enter(flowing) }

// Accepted counts the connections that clients have ever made.
func (r *Relay) Accepted() int {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.accepted
}

// Connections counts the connections that are open now.
func (r *Relay) Connections() int {
	r.mu.Lock()
	defer r.mu.Unlock()
	return len(r.links)
}

func (r *Relay) enter(next state) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.state = next
	if next == cut {
		for l := range r.links {
			l.close()
		}
		clear(r.links)
	}
	r.changed.Broadcast()
}

func (r *Relay) accept() {
	for {
		client, err := r.listener.Accept()
		if err != nil {
			return
		}
		l := r.connect(client)
		if l == nil {
			_ = client.Close()
			continue
		}
		r.workers.Go(func() { r.forward(l, l.client, l.server) })
		r.workers.Go(func() { r.forward(l, l.server, l.client) })
	}
}

// connect returns nil if the server is out of reach, really or by a cut.
func (r *Relay) connect(client net.Conn) *link {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.accepted++
	if r.state == cut {
		return nil
	}
	server, err := net.Dial("tcp", r.target)
	if err != nil {
		return nil
	}
	l := &link{client: client, server: server}
	r.links[l] = struct{}{}
	return l
}

func (r *Relay) forward(l *link, from, to net.Conn) {
	defer r.drop(l)
	buffer := make([]byte, 32<<10)
	for {
		n, err := from.Read(buffer)
		r.waitWhileStalled()
		if err != nil || from == l.server && r.losesReply() {
			return
		}
		if _, err := to.Write(buffer[:n]); err != nil {
			return
		}
	}
}

func (r *Relay) waitWhileStalled() {
	r.mu.Lock()
	defer r.mu.Unlock()
	for r.state == stalled {
		r.changed.Wait()
	}
}

func (r *Relay) losesReply() bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.replies++
	return r.state == lossy && r.replies%lostOneIn == 0
}

func (r *Relay) drop(l *link) {
	l.close()
	r.mu.Lock()
	defer r.mu.Unlock()
	delete(r.links, l)
}

func (l *link) close() {
	_ = l.client.Close()
	_ = l.server.Close()
}
