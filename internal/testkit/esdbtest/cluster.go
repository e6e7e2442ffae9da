package esdbtest

import (
	"context"
	"net/netip"
	"slices"
	"strconv"

	"github.com/EventStore/EventStore-Client-Go/v4/protos/gossip"
	"github.com/EventStore/EventStore-Client-Go/v4/protos/shared"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"
)

type gossipService struct {
	gossip.UnimplementedGossipServer
	double *Double
}

func (s gossipService) Read(context.Context, *shared.Empty) (*gossip.ClusterInfo, error) {
	s.double.mu.Lock()
	defer s.double.mu.Unlock()
	cluster := &gossip.ClusterInfo{}
	for _, node := range s.double.Nodes {
		host, port := node.endpoint()
		member := &gossip.MemberInfo{
			State:        gossip.MemberInfo_Follower,
			IsAlive:      true,
			HttpEndPoint: &gossip.EndPoint{Address: host, Port: uint32(port)},
		}
		if node == s.double.leader {
			member.State = gossip.MemberInfo_Leader
		}
		cluster.Members = append(cluster.Members, member)
	}
	return cluster, nil
}

func (n *Node) endpoint() (host string, port uint16) {
	address := netip.MustParseAddrPort(n.Addr())
	return address.Addr().String(), address.Port()
}

// admit refuses a call for its login, or because it insists on the leader.
// Otherwise a follower forwards writes and answers reads itself.
func (n *Node) admit(ctx context.Context, stream string) error {
	if err := n.double.authorize(ctx, stream); err != nil {
		return err
	}
	n.double.mu.Lock()
	leader := n.double.leader
	n.double.mu.Unlock()
	if n == leader || !slices.Contains(metadata.ValueFromIncomingContext(ctx, "requires-leader"), "true") {
		return nil
	}
	host, port := leader.endpoint()
	return exception(ctx, codes.NotFound, "not-leader", "leader-endpoint-host", host, "leader-endpoint-port", strconv.Itoa(int(port)))
}

// view returns the entries that this node has, and a channel that closes when
// it may have more.
func (n *Node) view() ([]*entry, <-chan struct{}) {
	n.double.mu.Lock()
	defer n.double.mu.Unlock()
	entries, grew := n.double.ledger.view()
	if n != n.double.leader {
		entries = entries[:min(n.replicated, len(entries))]
	}
	return entries, grew
}

// exception fails a call the server's way, with the details in trailers.
func exception(ctx context.Context, code codes.Code, name string, details ...string) error {
	if err := grpc.SetTrailer(ctx, metadata.Pairs(append(details, "exception", name)...)); err != nil {
		return err
	}
	return status.Error(code, name)
}
