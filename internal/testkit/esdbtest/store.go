// Package esdbtest gives tests an EventStoreDB: a real one if the environment
// names it, and otherwise a double that speaks the same gRPC protocol and is
// awkward in the same ways.
package esdbtest

import (
	"context"
	"crypto/rand"
	"crypto/tls"
	"net"
	"net/url"
	"os"
	"strconv"
	"strings"
	"testing"
	"time"

	client "github.com/EventStore/EventStore-Client-Go/v4/esdb"
	"github.com/EventStore/EventStore-Client-Go/v4/protos/gossip"
	"github.com/EventStore/EventStore-Client-Go/v4/protos/shared"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/credentials/insecure"

	"github.com/grantlog/grantlog/internal/eventlog/esdb"
	"github.com/grantlog/grantlog/internal/testkit/relay"
)

const realServerVariable = "GRANTLOG_TEST_EVENTSTORE_URL"

// Store returns a server and a stream prefix under which nothing is written
// yet. The server is the one in GRANTLOG_TEST_EVENTSTORE_URL if that is set, or
// else a double on loopback that lasts as long as the test.
func Store(t testing.TB) (url, prefix string) {
	t.Helper()
	url, prefix = os.Getenv(realServerVariable), "test-"+strings.ToLower(rand.Text()[:12])+"."
	if url == "" {
		return Start(t, Options{}).URL(), prefix
	}
	// Each test would otherwise begin by scanning all that earlier ones wrote.
	log, err := esdb.Open(url, prefix)
	if err == nil {
		err = log.MarkOrigin(t.Context())
		log.Close()
	}
	if err != nil {
		t.Fatalf("use the server in %s: %v", realServerVariable, err)
	}
	return url, prefix
}

// Relayed returns a relay to the server at direct, and the URL that leads through
// it. For a cluster it leads to the leader alone, as gossip would lead around it.
func Relayed(t testing.TB, direct string) (network *relay.Relay, relayed string) {
	t.Helper()
	direct, _ = esdb.WithClientScheme(direct)
	config, err := client.ParseConnectionString(direct)
	if err != nil {
		t.Fatal("relay to EventStoreDB: the URL is not valid")
	}
	network = relay.To(t, leaderAddress(t.Context(), config))

	_, query, _ := strings.Cut(direct, "?")
	options, _ := url.ParseQuery(query)
	for name := range options {
		if strings.EqualFold(name, "tlsVerifyCert") {
			options.Del(name)
		}
	}
	options.Set("tlsVerifyCert", "false") // The certificate is not for the relay's address.
	through := url.URL{Scheme: "esdb", Host: network.Addr(), RawQuery: options.Encode()}
	if config.Username != "" {
		through.User = url.UserPassword(config.Username, config.Password)
	}
	return network, through.String()
}

// leaderAddress believes gossip only about a cluster: a lone node in a container
// often advertises an address that cannot be reached from outside.
func leaderAddress(ctx context.Context, config *client.Configuration) string {
	var seeds []string
	for _, seed := range config.GossipSeeds {
		seeds = append(seeds, seed.String())
	}
	if len(seeds) == 0 {
		seeds = []string{config.Address}
	}
	for _, seed := range seeds {
		members := readGossip(ctx, config, seed)
		for _, member := range members {
			if len(members) > 1 && member.GetIsAlive() && member.GetState() == gossip.MemberInfo_Leader {
				endpoint := member.GetHttpEndPoint()
				return net.JoinHostPort(endpoint.GetAddress(), strconv.Itoa(int(endpoint.GetPort())))
			}
		}
	}
	return seeds[0]
}

// readGossip returns no members if the seed does not answer.
func readGossip(ctx context.Context, config *client.Configuration, seed string) []*gossip.MemberInfo {
	transport := insecure.NewCredentials()
	if !config.DisableTLS {
		transport = credentials.NewTLS(&tls.Config{RootCAs: config.RootCAs, InsecureSkipVerify: config.SkipCertificateVerification})
	}
	conn, err := grpc.NewClient(seed, grpc.WithTransportCredentials(transport))
	if err != nil {
		return nil
	}
	defer func() { _ = conn.Close() }()
	ctx, cancel := context.WithTimeout(ctx, 5*time.Second)
	defer cancel()
	cluster, _ := gossip.NewGossipClient(conn).Read(ctx, &shared.Empty{})
	return cluster.GetMembers()
}
