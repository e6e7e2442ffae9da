//go:build releases

package releases_test

import (
	"maps"
	"net"
	"slices"
	"strings"
	"testing"

	"github.com/grantlog/grantlog/cli/settings"
	"github.com/grantlog/grantlog/e2e/rig"
	"github.com/grantlog/grantlog/internal/testkit/pgtest"
)

func onBothLogs(t *testing.T, test func(t *testing.T, first, now *rig.Site)) {
	t.Parallel()
	binary, _ := firstRelease(t)
	for _, log := range rig.Logs {
		t.Run(string(log), func(t *testing.T) {
			t.Parallel()
			i := prepare(t, log, settings.SealInterval.Name, "1s") // So that both releases seal, and race to.
			test(t, i.Running(t, binary), i.Running(t, today))
		})
	}
}

func wantFormat(s *rig.Site, format string) {
	s.T.Helper()
	rig.Equal(s.T, "the log's format", s.Command("log", "status").JSON().Field("format"), format)
}

func TestARollingUpgradeLosesNothing(t *testing.T) {
	onBothLogs(t, func(t *testing.T, first, now *rig.Site) {
		first, firstNode := first.Serve()
		h := fill(first)
		busy := newEndpoint(h.root, "Busy")

		now, node := now.Serve()
		root := h.root.on(now)
		h.wantIntact(now)
		caused := h.crossUnderLoad(t, busy.App, [2]*rig.Site{first, now})
		h.handOver(first, now)
		h.handOver(now, first)
		busy.awaitDelivered(h.root, caused)
		busy.awaitDelivered(root, caused)
		h.seal(now)
		h.seal(first)
		h.wantIntact(first)

		now.Command("log", "upgrade").Fails("older nodes are still running")
		wantFormat(now, "1")
		first.Get("/readyz").Want(200)
		records, events := h.records(first), exportOf(first)
		stop(t, firstNode)
		// While two versions of the queue are served, each may send a webhook. From here on none may come again.
		arrivals := busy.arrivals()
		t.Logf("%d webhooks were caused while both releases ran, and %d requests brought them", caused, len(busy.received()))

		now.Command("log", "upgrade", "--dry-run").Succeeds()
		wantFormat(now, "1")
		now.Command("log", "upgrade").Succeeds()
		wantFormat(now, "2")

		h.wantIntact(now)
		wantKept(t, "records of users, consents and apps", records, h.records(now))
		rig.Equal(t, "whether the log still begins with the same events", slices.Equal(exportOf(now)[:len(events)], events), true)
		h.wantPendingWebhooks(root)
		now.Command("projections", "verify").Succeeds()
		h.wantSealsIntact(now)

		stop(t, node)
		wantNothingServed(first, h.live[0])
		if first.Log == rig.EventStore {
			first.Values[settings.DatabaseURL.Name] = pgtest.URL(t)
			wantNothingServed(first, h.live[0])
			first.Values[settings.DatabaseURL.Name] = pgtest.URL(t)
		} else {
			now.Command("projections", "rebuild", "--all").Succeeds()
		}

		// Either way, this node's read models come from the log alone.
		now, _ = now.Serve()
		root = root.on(now)
		h.wantIntact(now)
		wantKept(t, "rebuilt records", records, h.records(now))
		h.wantUsable(now)
		h.shop.awaitDelivered(root, shopWebhooks+1) // wantUsable took one more code.
		h.outage.awaitDelivered(root, len(h.pending))
		busy.awaitDelivered(root, caused)
		rig.Equal(t, "the requests to the shop", len(h.shop.received()), shopWebhooks+1)
		rig.Equal(t, "the requests after the outage", len(h.outage.received()), len(h.pending))
		rig.Equal(t, "whether the busy app got nothing again", maps.Equal(busy.arrivals(), arrivals), true)
	})
}

// exportOf is the log's lines, less the last, which also holds their number.
func exportOf(s *rig.Site) []string {
	lines := slices.Collect(strings.Lines(s.Command("log", "export").Succeeds()))
	return lines[:len(lines)-1]
}

func (h *history) wantPendingWebhooks(root administrator) {
	rig.Equal(root.T, "the deliveries to the app that is down", strings.Join(root.deliveryStatuses(h.outage.App), " "), "pending pending pending")
	h.outage.setDown(false)
	h.outage.awaitDelivered(root, len(h.pending))
	var arrived []string
	for _, d := range h.outage.received() {
		arrived = append(arrived, d.Name+" "+d.Data.Code)
	}
	rig.Equal(root.T, "the webhooks that were pending", strings.Join(arrived, "\n"), strings.Join(h.pending, "\n"))
}

func (h *history) wantSealsIntact(s *rig.Site) {
	h.seal(s)
	for _, receipt := range h.seals {
		report := s.Command("audit", "verify", "--seal", receipt.Field("seal"), "--fingerprint", h.seals[0].Field("fingerprint")).JSON()
		rig.Equal(s.T, "whether the chain is intact", report.Field("intact"), "true")
	}
}

func TestTheFirstReleaseServesNothingFromANewLog(t *testing.T) {
	onBothLogs(t, func(t *testing.T, first, now *rig.Site) {
		now, node := now.Serve()
		wantFormat(now, "2")
		root := newAdministrator(now, "root")
		app := root.newApp(nil)
		live := grant{app, now.SignedIn(root.user).Grant(app)}

		wantNothingServed(first, live)

		now.Revoke(app, live.Refresh).Want(200)
		stop(t, node)
	})
}

// wantNothingServed starts a node, which must stop by itself, and asks it about a live grant for as long as it runs.
func wantNothingServed(s *rig.Site, live grant) {
	s.T.Helper()
	address := reserveAddress(s.T)
	node, s := s.Command("serve", "--listen", address).Start(), s.At("http://"+address)
	rig.Eventually(s.T, "the first release stops", func() bool {
		for _, reply := range []rig.Reply{
			s.Get("/readyz"), s.UserInfo(live.Access), s.As(live.app, "/o/introspect", "token", live.Refresh),
			s.As(live.app, "/o/token", "grant_type", "client_credentials"),
		} {
			if reply.Status != 0 && reply.Status != 503 {
				s.T.Fatalf("want no answer or 503, but %s", reply)
			}
		}
		return node.Exited()
	})
	node.Failed("cannot read an event")
	s.Command("user", "create", "--email", "late@people.example").Fails("cannot read an event")
}

// reserveAddress returns an address that a node can listen on. An open
// connection keeps the system from giving its port to anyone who asks for a free one.
func reserveAddress(t testing.TB) string {
	listener := rig.Must(net.Listen("tcp", "127.0.0.1:0"))(t)
	defer listener.Close()
	dialled := rig.Must(net.Dial("tcp", listener.Addr().String()))(t)
	accepted := rig.Must(listener.Accept())(t)
	t.Cleanup(func() {
		dialled.Close()
		accepted.Close()
	})
	return listener.Addr().String()
}
