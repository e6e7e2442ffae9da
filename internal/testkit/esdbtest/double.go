package esdbtest

import (
	"net"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/EventStore/EventStore-Client-Go/v4/protos/gossip"
	"github.com/EventStore/EventStore-Client-Go/v4/protos/streams"
	"github.com/google/uuid"
	"google.golang.org/grpc"
	"google.golang.org/grpc/keepalive"

	"github.com/grantlog/grantlog/internal/testkit/relay"
)

// Options shape a double. The zero value is one node without TLS.
type Options struct {
	// Nodes is the size of the cluster, whose first node leads.
	Nodes int
	// Secure turns on TLS, and with it logins and permissions.
	Secure bool
	// Now is the clock by which events expire. It is the real one if nil.
	Now func() time.Time
}

// Double imitates EventStoreDB. Like the real one it always leaves gaps between
// positions, mixes in system events, reports a conflict before the winner can be
// read, and drops subscriptions. Its methods restart and scavenge it, and bring on
// the rarer troubles.
type Double struct {
	Nodes []*Node

	ledger *ledger
	caFile string

	eventsScanned atomic.Int64
	openReads     atomic.Int64
	commitDelay   atomic.Int64

	mu     sync.Mutex
	leader *Node
	faults []Fault
	// latestPoint is that of the newest scavenge on any node.
	latestPoint *scavengePoint
}

// Node is one member of a double. Its relay is its only address.
type Node struct {
	*relay.Relay
	double *Double
	// replicated is how many entries it has as a follower, which lags for ever.
	replicated int
	// scavenged is the last point that it has run.
	scavenged atomic.Pointer[scavengePoint]
}

// Start runs a double on loopback until the test ends.
func Start(t testing.TB, options Options) *Double {
	t.Helper()
	if options.Now == nil {
		options.Now = time.Now
	}
	d := &Double{ledger: newLedger(options.Now), latestPoint: &scavengePoint{}}
	d.commitDelay.Store(int64(time.Millisecond))
	serverOptions := []grpc.ServerOption{
		// The client pings every ten seconds, which grpc-go would take for abuse.
		grpc.KeepaliveEnforcementPolicy(keepalive.EnforcementPolicy{MinTime: time.Second, PermitWithoutStream: true}),
	}
	if options.Secure {
		transport, caFile := selfSigned(t)
		serverOptions, d.caFile = append(serverOptions, grpc.Creds(transport)), caFile
	}

	d.mu.Lock()
	defer d.mu.Unlock()
	for range max(options.Nodes, 1) {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		if err != nil {
			t.Fatalf("start an EventStoreDB double: %v", err)
		}
		server := grpc.NewServer(serverOptions...)
		t.Cleanup(server.Stop) // After the relay's, since it waits for stalled handshakes.
		node := &Node{Relay: relay.To(t, listener.Addr().String()), double: d}
		node.scavenged.Store(d.latestPoint)
		streams.RegisterStreamsServer(server, streamsService{node: node})
		gossip.RegisterGossipServer(server, gossipService{double: d})
		go func() { _ = server.Serve(listener) }()
		d.Nodes = append(d.Nodes, node)
	}
	d.leader = d.Nodes[0]
	return d
}

// URL names every node, and logs in as the administrator if the double is secure.
func (d *Double) URL() string { return d.URLFor(Admin, d.Nodes...) }

// URLFor names the given nodes, and logs in as user, if any, to a secure double.
func (d *Double) URLFor(user *url.Userinfo, nodes ...*Node) string {
	addresses := make([]string, len(nodes))
	for i, node := range nodes {
		addresses[i] = node.Addr()
	}
	hosts := strings.Join(addresses, ",")
	if d.caFile == "" {
		return "esdb://" + hosts + "?tls=false"
	}
	if user != nil {
		hosts = user.String() + "@" + hosts
	}
	return "esdb://" + hosts + "?tlsCaFile=" + url.QueryEscape(d.caFile)
}

// Elect makes node the leader. The previous one gets no further events.
func (d *Double) Elect(node *Node) {
	d.mu.Lock()
	defer d.mu.Unlock()
	entries, _ := d.ledger.view()
	d.leader.replicated, d.leader = len(entries), node
}

// SlowDownCommits sets the longest time from accepting a write to serving it.
func (d *Double) SlowDownCommits(longest time.Duration) { d.commitDelay.Store(int64(longest)) }

// Plant writes an event as a program other than Grantlog would.
func (d *Double) Plant(stream string) {
	d.write(stream, anyRevision, []entry{{id: uuid.New(), eventType: "Planted", contentType: "application/json", data: []byte(`{}`)}})
}

// EventsScanned counts the events that all reads and subscriptions so far have sent or filtered out.
func (d *Double) EventsScanned() int { return int(d.eventsScanned.Load()) }

// OpenReads counts the reads and subscriptions being served now.
func (d *Double) OpenReads() int { return int(d.openReads.Load()) }
