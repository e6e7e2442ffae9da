package dispatcher

import (
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
)

func TestHangingEndpointsDelayNoOtherApp(t *testing.T) {
	w := newWorld(t)
	parallel := domain.Endpoint{ID: ada}.Parallel()
	w.limits.lanes = parallel + 8
	slow, slower, shop := w.newApp(), w.newApp(), w.newApp()
	releaseSlow, releaseSlower := slow.hang(), slower.hang()
	slow.authorizeMany(parallel + 5)
	w.start()
	slow.awaitRequests(parallel)
	slower.authorizeMany(parallel)
	slower.awaitRequests(8)

	for i := range 3 { // The node has no lane to spare.
		shop.authorizeMany(2)
		shop.awaitRequests(2 * (i + 1))
	}
	if slow.count() != parallel || slower.count() != 8 {
		t.Errorf("%d and %d requests hang, want %d and 8", slow.count(), slower.count(), parallel)
	}
	releaseSlow()
	releaseSlower()
	slow.expect(slices.Repeat([]string{"authorized"}, parallel+5)...)
}

func TestADeadEndpointIsProbedAsOne(t *testing.T) {
	const backlog = 60
	w := newWorld(t)
	w.start()
	w.start()
	shop := w.newApp()
	shop.answer(status(http.StatusBadGateway))
	shop.authorizeMany(backlog)
	w.settle()
	if tried := len(shop.take()); tried >= backlog {
		t.Errorf("all %d deliveries were tried", tried)
	}
	for _, wait := range []time.Duration{10 * time.Second, time.Minute, time.Hour, 5 * time.Minute} {
		shop.authorizeMany(1)
		shop.expect()
		w.advance(wait)
		shop.expect("authorized")
	}

	shop.answer(status(http.StatusOK))
	w.advance(5 * time.Minute)
	shop.expect(slices.Repeat([]string{"authorized"}, backlog+4)...)
	shop.expectEndpoint("healthy", 0, 0)
}

func TestRetriesOfRejectedDeliveriesDoNotMakeAnEndpointLookDead(t *testing.T) {
	const rejected = 20
	w := newWorld(t)
	w.start()
	shop := w.newApp()
	shop.answer(rejecting("oauth.denied"))
	for range rejected {
		shop.deny(uuid.New())
		shop.expect("denied")
		shop.authorize(ada)
		shop.expect("authorized")
	}
	w.advance(time.Hour) // A quiet night.
	shop.expect(slices.Repeat([]string{"denied"}, rejected)...)
	shop.authorize(bob)
	shop.expect("authorized")
}

// takenForDead is an app whose endpoint works, but has rejected so many
// deliveries in a row that it is taken for dead, and probed.
func takenForDead(w *world) *app {
	w.start()
	shop := w.newApp()
	shop.answer(rejecting("oauth.denied"))
	for range 60 {
		shop.deny(uuid.New())
	}
	w.settle()
	w.pass(time.Hour)
	return shop
}

// probeUntilRevoked fails the test unless an oauth.revoked is accepted within so many probes.
func (a *app) probeUntilRevoked(probes int, beforeEach func()) {
	a.world.Helper()
	a.take()
	for range probes {
		beforeEach()
		a.world.settle()
		a.world.pass(5 * time.Minute)
		if slices.ContainsFunc(a.take(), func(r request) bool { return r.Name == "oauth.revoked" }) {
			return
		}
	}
	a.world.Fatalf("%d probes passed over the one delivery that the endpoint accepts", probes)
}

func TestAGoodDeliveryDoesNotWaitForABacklogOfRejectedOnes(t *testing.T) {
	shop := takenForDead(newWorld(t))
	shop.revoke(ada)
	shop.probeUntilRevoked(2, func() {})
}

func TestAGoodDeliveryPassesARejectedOneWhileTheEndpointIsTakenForDead(t *testing.T) {
	shop := takenForDead(newWorld(t))
	shop.deny(ada)
	shop.revoke(ada)
	shop.probeUntilRevoked(10, func() {})
}

func TestAGoodDeliveryAmongManyRejectedOnesIsSentAtTheNextProbe(t *testing.T) {
	w := newWorld(t)
	shop := takenForDead(w)
	for i := range 41 {
		if w.advance(time.Millisecond); i == 20 {
			shop.revoke(ada)
		} else {
			shop.deny(uuid.New())
		}
	}
	w.settle() // Otherwise a probe can come before the queue has them all.
	shop.take()
	w.pass(time.Second)
	w.pass(time.Second)
	if !slices.ContainsFunc(shop.take(), func(r request) bool { return r.Name == "oauth.revoked" }) {
		t.Error("the one delivery that the endpoint accepts is still waiting")
	}
}

func TestAnEndpointThatRejectsEverythingIsRetriedOnceASecond(t *testing.T) {
	w := newWorld(t)
	shop := takenForDead(w)
	shop.take()
	for range 3 {
		w.advance(999 * time.Millisecond)
		shop.expect()
		w.advance(time.Millisecond)
		shop.expect("denied")
	}
}

func TestAnEndpointIsHealthyOnlyIfItWasReachedAndIsNotHeld(t *testing.T) {
	w := newWorld(t)
	w.start()
	shop := w.newApp()
	shop.expectEndpoint("untested", 0, 0)
	shop.answer(func(reply http.ResponseWriter, r request) {
		if r.Name == "oauth.denied" {
			reply.Header().Set("Retry-After", "120")
			reply.WriteHeader(http.StatusTooManyRequests)
		}
	})
	shop.deny(ada)
	shop.expect("denied")
	shop.expectEndpoint("failing", 1, 0)
	must(w.nodes[0].SendTest(t.Context(), domain.Operator, shop.App))
	shop.expect("test")
	shop.expectEndpoint("held", 1, 0)
	if got := must(w.nodes[0].Endpoint(t.Context(), domain.Operator, shop.App)); !got.HeldUntil.Equal(w.now().Add(2 * time.Minute)) {
		t.Errorf("it is held until %v", got.HeldUntil)
	}

	shop.answer(status(http.StatusOK))
	w.advance(2 * time.Minute)
	shop.expect("denied")
	shop.expectEndpoint("healthy", 0, 0)
	shop.moveTo(shop.WebhookURL + "/new")
	shop.expectEndpoint("untested", 0, 0)
}

func TestNewRejectionsDoNotTakeEveryProbe(t *testing.T) {
	w := newWorld(t)
	w.start()
	shop := w.newApp()
	shop.answer(status(http.StatusBadGateway))
	for range 10 {
		shop.revoke(uuid.New())
	}
	w.settle()
	shop.answer(rejecting("oauth.denied"))
	shop.probeUntilRevoked(2, func() {
		w.advance(time.Millisecond)
		shop.deny(uuid.New())
	})
}

func TestAnEndpointIsPausedAfterDaysAndItsOwnerTold(t *testing.T) {
	onBothLogs(t, func(w *world) {
		relay := w.startRelay()
		n, owner := w.start(), w.register("owner@example.test")
		shop := w.newApp(func(a *domain.AppRegistered) { a.OwnerID, a.Settings.Name = owner, "<b>Shop</b>" })
		shop.answer(status(http.StatusBadGateway))
		shop.authorize(ada)
		shop.revoke(ada)
		shop.authorize(bob)
		w.settle()
		w.pass(domain.RetryPeriod - 5*time.Hour)
		shop.expectEndpoint("failing", 3, 0)
		w.pass(5 * time.Hour)
		shop.take()

		shop.deny(ada)
		w.advance(24 * time.Hour)
		shop.expect()
		shop.expectEndpoint("paused", 0, 4)
		must(n.SendTest(w.Context(), domain.Operator, shop.App))
		shop.expect("test")
		shop.expectEndpoint("paused", 0, 5)

		notice := w.expectMail(relay, "owner@example.test: Webhooks to your app are paused")[0]
		if !strings.Contains(notice.Text, "<b>Shop</b>") || !strings.Contains(notice.HTML, "&lt;b&gt;Shop") || strings.Contains(notice.HTML, "<b>") {
			w.Errorf("the app's name did not stay text:\n%s\n%s", notice.Text, notice.HTML)
		}

		shop.answer(status(http.StatusOK))
		if count := must(n.RedeliverFailed(w.Context(), domain.Actor{Kind: domain.ByUser, ID: owner}, shop.App)); count != 5 {
			w.Errorf("requeued %d, want 5", count)
		}
		w.settle()
		var adas []string
		for _, r := range shop.take() {
			if r.Data.UserID == ada.String() {
				adas = append(adas, r.Name)
			}
		}
		if !slices.Equal(adas, []string{"oauth.authorized", "oauth.revoked", "oauth.denied"}) {
			w.Errorf("redelivered %v", adas)
		}
		shop.expectEndpoint("healthy", 0, 0)
	})
}

func TestASuccessfulTestEndsAPause(t *testing.T) {
	w := newWorld(t)
	n, shop := w.start(), w.newApp()
	shop.answer(status(http.StatusBadGateway))
	shop.authorize(ada)
	w.settle()
	w.advance(domain.RetryPeriod)
	shop.expect("authorized", "authorized")
	shop.expectEndpoint("paused", 0, 1)

	shop.answer(status(http.StatusOK))
	must(n.SendTest(t.Context(), domain.Operator, shop.App))
	shop.expect("test")
	shop.deny(ada)
	shop.expect("denied")
	shop.expectEndpoint("healthy", 0, 1)
}

func TestABacklogOfManyPagesIsChangedWhole(t *testing.T) {
	const count = 1100
	w := newWorld(t)
	shop := w.newApp()
	w.append(domain.ConsentStream(ada, shop.ID), slices.Repeat([]domain.Event{domain.ConsentDenied{UserID: ada, AppID: shop.ID}}, count)...)
	shop.moveTo("")
	w.start()
	shop.expect()
	shop.expectEndpoint("untested", 0, count)
}
