package dispatcher

import (
	"errors"
	"net/http"
	"testing"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/dispatcher/queue"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/projections"
)

func rejecting(name string) handler {
	return func(w http.ResponseWriter, r request) {
		if r.Name == name {
			w.WriteHeader(http.StatusBadRequest)
		}
	}
}

func TestAFailingDeliveryHoldsUpOnlyItsOwnUser(t *testing.T) {
	onBothLogs(t, func(w *world) {
		w.start()
		shop := w.newApp()
		shop.answer(rejecting("oauth.authorized"))
		shop.authorize(ada)
		shop.revoke(ada)
		first := shop.expect("authorized")[0]
		shop.deny(bob)
		shop.expect("denied")

		shop.answer(status(http.StatusOK))
		w.advance(time.Second)
		got := shop.expect("authorized", "revoked")
		if got[0].ID != first.ID || string(got[0].body) != string(first.body) || got[1].Sequence <= got[0].Sequence {
			w.Errorf("after %s came %s and %s", first.body, got[0].body, got[1].body)
		}
		if got[0].header.Get("Webhook-Timestamp") == first.header.Get("Webhook-Timestamp") {
			w.Error("the retry has the first attempt's timestamp")
		}
	})
}

func TestARejectedDeliveryHoldsUpTheNextForMinutes(t *testing.T) {
	w := newWorld(t)
	w.start()
	shop := w.newApp()
	shop.answer(rejecting("oauth.authorized"))
	shop.authorize(ada)
	shop.revoke(ada)
	for range 5 {
		shop.expect("authorized")
		w.advance(time.Minute)
	}
	// That success could have been the end of an outage, so the first gets another chance at once.
	shop.expect("authorized", "revoked", "authorized")

	w.advance(10 * time.Hour)
	shop.expect("authorized")
	shop.deny(ada) // The rejected one now waits for hours, but this need not.
	w.advance(time.Minute)
	shop.expect("authorized", "denied")
}

func TestOrderSurvivesALongOutage(t *testing.T) {
	w := newWorld(t)
	w.start()
	shop := w.newApp()
	shop.answer(status(http.StatusBadGateway))
	shop.authorize(ada)
	shop.revoke(ada)
	shop.authorize(ada)
	w.settle()
	for range 12 {
		w.pass(time.Hour)
	}
	shop.take()

	shop.answer(status(http.StatusOK))
	w.advance(4 * time.Hour)
	shop.expect("authorized", "revoked", "authorized")
}

func TestACodeBornDeadSendsNothing(t *testing.T) {
	onBothLogs(t, func(w *world) {
		shop, user, session := w.newApp(), w.register("ada@example.test"), uuid.New()
		w.append(domain.SessionStream(session), domain.SignedIn{UserID: user, SessionID: session, ExpiresAt: w.now().Add(time.Hour)})
		code := shop.code(user)
		code.SessionID = session
		// Each code is live when issued before a revocation, however late it is sent.
		around := func(revoke func()) {
			shop.issue(code)
			revoke()
			shop.issue(code)
		}
		around(func() { w.append(domain.SessionStream(session), domain.SignedOut{UserID: user}) })
		code.SessionID = uuid.Nil
		around(func() { shop.revoke(user) })
		code.Counters.Consent++
		w.start()
		shop.expect("authorized", "authorized", "revoked")

		around(func() { w.append(domain.UserStream(user), domain.UserDisabled{}, domain.UserEnabled{}) })
		code.Counters.User++
		around(func() { w.append(domain.AppStream(shop.ID), domain.AppSuspended{}, domain.AppApproved{}) })
		code.Counters.App++
		around(func() { w.append(domain.ServerStream, domain.EveryoneSignedOut{}) })
		shop.expect("authorized", "authorized", "authorized")
	})
}

func TestACodeIssuedAsItsUserLeavesTheGroupSendsNothing(t *testing.T) {
	w := newWorld(t)
	shop, user := w.newApp(), w.register("ada@example.test")
	code := shop.code(user)
	code.Memberships = []int{1}
	w.append(domain.UserStream(user), domain.GroupJoined{Number: 1})
	shop.issue(code)
	w.start()
	shop.expect("authorized")

	w.append(domain.UserStream(user), domain.GroupLeft{Number: 1})
	shop.issue(code)
	shop.revoke(user)
	shop.expect("revoked")
}

func TestAnAppGetsEventsOnlyWhileItHasAURL(t *testing.T) {
	w := newWorld(t)
	shop := w.newApp(func(a *domain.AppRegistered) { a.Settings.WebhookURL = "" })
	shop.authorize(ada)
	shop.moveTo(shop.server.URL)
	shop.deny(ada)
	w.start()
	shop.expect("denied")

	shop.answer(status(http.StatusNotFound))
	shop.revoke(ada)
	shop.expect("revoked")
	shop.moveTo(shop.server.URL + "/new") // The clock stands still: a new URL is tried at once.
	if got := shop.expect("revoked")[0].raw.URL.Path; got != "/new" {
		t.Errorf("the retry went to %s", got)
	}

	shop.moveTo("")
	shop.authorize(ada)
	w.advance(time.Hour)
	shop.expect()
	shop.expectEndpoint("untested", 0, 1)

	shop.moveTo(shop.server.URL)
	shop.deny(ada)
	shop.expect("denied")
	shop.change(domain.AppDeleted{})
	w.advance(time.Hour)
	shop.expect()
}

// The queue and core each learn of a new URL in their own time.
func TestNothingIsSentWhileTheQueueAndCoreDisagreeOnTheURL(t *testing.T) {
	w := newWorld(t)
	n := w.start()
	shop := w.newApp(func(a *domain.AppRegistered) { a.Settings.BackChannelLogoutURI = "https://shop.test/logout" })
	position := must(w.journal.Head(w.Context()))
	w.await("core is ready", func() bool { return n.config.Core.Ready(w.Context()) == nil })
	for kind, known := range map[domain.DeliveryKind]string{domain.WebhookDenied: shop.WebhookURL, domain.LogoutNotice: shop.BackChannelLogoutURI} {
		item := queue.Item{Delivery: domain.Delivery{Topic: domain.Topic{Kind: kind, AppID: shop.ID, UserID: ada}}, Position: position}
		for url, want := range map[string]error{known: nil, known + "/new": projections.ErrStale} {
			endpoint := domain.Endpoint{}.Evolve(domain.AppChanged{Settings: domain.AppSettings{WebhookURL: url}}, w.now())
			r := laneWorker{Dispatcher: n.Dispatcher, lane: queue.Lane{Endpoint: endpoint}}
			if _, _, err := r.prepare(w.Context(), item); !errors.Is(err, want) {
				t.Errorf("%s, queued for %s: error %v, want %v", kind, url, err, want)
			}
		}
	}
}
