package dispatcher

import (
	"context"
	"net/http"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
)

// hold fails the test if the hold, which is longer than its patience, runs out.
func (w *world) hold(n *node, shop *app, grant uuid.UUID) {
	w.Helper()
	ctx, cancel := context.WithTimeout(w.Context(), patience)
	defer cancel()
	if n.AwaitAuthorized(ctx, shop.App, grant); ctx.Err() != nil {
		w.Error("the redirect was held to the end")
	}
}

func (n *node) waiting() (found bool) {
	n.waiters.channels.Range(func(_, _ any) bool { found = true; return false })
	return found
}

func TestTheRedirectWaitsForTheAnswerOnAnyNode(t *testing.T) {
	onBothLogs(t, func(w *world) {
		sender, shop := w.start(), w.newApp()
		release := shop.hang()
		grant := shop.authorize(ada)
		shop.awaitRequests(1)

		other := w.start()
		var answered atomic.Bool
		returned := make(chan bool)
		for _, n := range []*node{sender, other} {
			go func() {
				w.hold(n, shop, grant)
				returned <- answered.Load()
			}()
			w.await("the redirect is held", n.waiting)
		}
		shop.deny(bob) // Other traffic releases nobody.
		shop.awaitRequests(2)
		answered.Store(true)
		release()
		if first, second := <-returned, <-returned; !first || !second {
			w.Error("the redirect went before the answer")
		}

		for i := range 5 {
			w.hold(other, shop, shop.authorize(ada))
			if shop.count() != 3+i {
				w.Error("the redirect went before the webhook")
			}
		}
		if sender.waiting() || other.waiting() {
			w.Error("a waiter was left behind")
		}
	})
}

func TestTheRedirectIsNotHeldInVain(t *testing.T) {
	w := newWorld(t)
	n := w.start()

	optedOut := w.newApp(func(a *domain.AppRegistered) { a.Settings.SkipWebhookWait = true })
	release := optedOut.hang()
	w.hold(n, optedOut, optedOut.authorize(ada))
	release()

	silent := w.newApp(func(a *domain.AppRegistered) { a.Settings.WebhookURL = "" })
	w.hold(n, silent, silent.authorize(ada))

	shop := w.newApp()
	dead := shop.code(ada)
	shop.revoke(ada)
	w.hold(n, shop, shop.issue(dead))

	answered := shop.authorize(ada)
	w.settle()
	w.hold(n, shop, answered)

	shop.answer(status(http.StatusInternalServerError))
	w.hold(n, shop, shop.authorize(ada)) // A refusal is an answer too.
	shop.hang()
	w.hold(n, shop, shop.authorize(bob)) // The endpoint is failing now.
}

func TestTheHoldEndsWithoutAnAnswer(t *testing.T) {
	w := newWorld(t)
	w.limits.hold = 20 * time.Millisecond
	n, shop := w.start(), w.newApp()
	w.settle()
	shop.hang()
	w.hold(n, shop, shop.authorize(ada))
	if n.waiting() {
		t.Error("a waiter was left behind")
	}
}
