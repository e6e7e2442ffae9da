package outbound

import (
	"context"
	"errors"
	"net"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"slices"
	"sync"
	"testing"
)

// fakeNetwork resolves from a script, and leads every dial to one server on
// loopback, so no packet leaves the machine even if the guard is broken.
type fakeNetwork struct {
	server *httptest.Server
	// answers has one list of addresses for each look-up, in turn.
	answers [][]string
	// silent and closed are addresses that never answer and that refuse.
	silent, closed string

	mu      sync.Mutex
	dialled []string
}

func newFakeNetwork(t *testing.T, answers ...[]string) *fakeNetwork {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Connection", "close")
		if r.URL.Path == "/moved" {
			http.Redirect(w, r, "http://10.0.0.1/", http.StatusTemporaryRedirect)
		}
	}))
	t.Cleanup(server.Close)
	return &fakeNetwork{server: server, answers: answers}
}

func (n *fakeNetwork) resolve(_ context.Context, _, host string) (addrs []netip.Addr, err error) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if len(n.answers) == 0 {
		return nil, &net.DNSError{Name: host, IsNotFound: true}
	}
	for _, answer := range n.answers[0] {
		addrs = append(addrs, netip.MustParseAddr(answer))
	}
	n.answers = n.answers[1:]
	return addrs, nil
}

var errClosedPort = errors.New("connection refused")

func (n *fakeNetwork) dial(ctx context.Context, network, address string) (net.Conn, error) {
	n.mu.Lock()
	n.dialled = append(n.dialled, address)
	n.mu.Unlock()
	switch address {
	case n.silent:
		<-ctx.Done()
		return nil, ctx.Err()
	case n.closed:
		return nil, errClosedPort
	}
	return new(net.Dialer).DialContext(ctx, network, n.server.Listener.Addr().String())
}

func (n *fakeNetwork) client(allowed []netip.Prefix) *http.Client {
	return guard{allowed: allowed, resolve: n.resolve, dial: n.dial}.client()
}

func (n *fakeNetwork) expectDialled(t *testing.T, want ...string) {
	t.Helper()
	n.mu.Lock()
	defer n.mu.Unlock()
	if got := slices.Sorted(slices.Values(n.dialled)); !slices.Equal(got, want) {
		t.Errorf("dialled %v, want %v", got, want)
	}
}

func expectAnswer(t *testing.T, client *http.Client, url string, status int, failure error) {
	t.Helper()
	got := 0
	response, err := client.Get(url)
	if err == nil {
		got = response.StatusCode
		response.Body.Close()
	}
	if got != status || !errors.Is(err, failure) {
		t.Errorf("%s: got %d and %v, want %d and %v", url, got, err, status, failure)
	}
}

func TestPrivateAddressesAreNeverDialled(t *testing.T) {
	network := newFakeNetwork(t, []string{"10.0.0.1", "::1"}, []string{"::ffff:192.168.0.1"})
	for _, url := range []string{"http://app.test/", "https://app.test/", "http://127.0.0.1/", "http://[::ffff:10.0.0.1]/", "http://0.0.0.0/"} {
		expectAnswer(t, network.client(nil), url, 0, ErrAddressRefused)
	}
	network.expectDialled(t)
}

func TestOnlyTheCheckedAddressIsDialled(t *testing.T) {
	network := newFakeNetwork(t, []string{"10.0.0.1", "::ffff:11.0.0.1"}, []string{"10.0.0.1"})
	client := network.client(nil)
	expectAnswer(t, client, "http://app.test:81/", http.StatusOK, nil)
	expectAnswer(t, client, "http://app.test:81/", 0, ErrAddressRefused) // The name now gives another answer.
	network.expectDialled(t, "11.0.0.1:81")
}

func TestTheOperatorCanAllowARange(t *testing.T) {
	network := newFakeNetwork(t, []string{"10.1.0.1"}, []string{"10.2.0.1"})
	client := network.client(ranges(t, "10.1.0.0/16"))
	expectAnswer(t, client, "http://inside.test/", http.StatusOK, nil)
	expectAnswer(t, client, "http://beside.test/", 0, ErrAddressRefused)
	network.expectDialled(t, "10.1.0.1:80")
}

func TestRedirectsAreNotFollowed(t *testing.T) {
	network := newFakeNetwork(t, []string{"11.0.0.1"})
	expectAnswer(t, network.client(ranges(t, "10.0.0.0/8")), "http://app.test/moved", http.StatusTemporaryRedirect, nil)
	network.expectDialled(t, "11.0.0.1:80")
}

func TestABrokenAddressGivesWayToTheNext(t *testing.T) {
	network := newFakeNetwork(t, []string{"2a00::1", "11.0.0.1", "11.0.0.2"}, []string{"11.0.0.1"})
	network.silent, network.closed = "[2a00::1]:80", "11.0.0.1:80"
	expectAnswer(t, network.client(nil), "http://app.test/", http.StatusOK, nil)
	expectAnswer(t, network.client(nil), "http://app.test/", 0, errClosedPort)
}

func TestTheRealClientIsGuardedAndUsesNoProxy(t *testing.T) {
	url := newFakeNetwork(t).server.URL
	expectAnswer(t, NewClient(nil), url, 0, ErrAddressRefused)
	expectAnswer(t, NewClient(ranges(t, "127.0.0.0/8 ::1")), url, http.StatusOK, nil)
	if NewClient(nil).Transport.(*http.Transport).Proxy != nil {
		t.Error("a proxy would dial addresses that the guard never sees")
	}
}
