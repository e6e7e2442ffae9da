package dispatcher

import (
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/uuid"
	"github.com/prometheus/client_golang/prometheus/testutil"

	"github.com/grantlog/grantlog/dispatcher/queue"
	"github.com/grantlog/grantlog/internal/database"
	"github.com/grantlog/grantlog/internal/eventlog/postgres"
	"github.com/grantlog/grantlog/internal/testkit/pgtest"
	"github.com/grantlog/grantlog/internal/testkit/relay"
)

func (n *node) delivered() int {
	return int(testutil.ToFloat64(n.outcomes.WithLabelValues("webhook", "delivered")))
}

func TestTwoNodesKeepOrderForAFlakyReceiver(t *testing.T) {
	const users, cycles = 25, 4
	onBothLogs(t, func(w *world) {
		first, second, shop := w.start(), w.start(), w.newApp()
		var mu sync.Mutex
		random, accepted := rand.New(rand.NewPCG(1, 2)), map[string][]request{}
		shop.answer(func(reply http.ResponseWriter, r request) {
			mu.Lock()
			defer mu.Unlock()
			if random.Float64() < 0.3 {
				reply.WriteHeader(http.StatusInternalServerError)
			} else {
				accepted[r.Data.UserID] = append(accepted[r.Data.UserID], r)
			}
		})
		var writers sync.WaitGroup
		for range users {
			writers.Go(func() {
				user := uuid.New()
				for range cycles {
					shop.authorize(user)
					shop.revoke(user)
				}
			})
		}
		writers.Wait()
		for w.settle(); first.delivered()+second.delivered() < 2*users*cycles && w.elapsed.Load() < int64(time.Hour); {
			w.pass(5 * time.Second)
		}

		shop.expectEndpoint("healthy", 0, 0)
		if len(accepted) != users {
			w.Errorf("%d users were heard of, want %d", len(accepted), users)
		}
		for _, requests := range accepted {
			var names []string
			for i, r := range requests {
				if names = append(names, r.Name); i > 0 && r.Sequence <= requests[i-1].Sequence {
					w.Errorf("sequence %d came after %d", r.Sequence, requests[i-1].Sequence)
				}
			}
			if !slices.Equal(names, slices.Repeat([]string{"oauth.authorized", "oauth.revoked"}, cycles)) {
				w.Errorf("one user's events came as %v", names)
			}
		}
	})
}

func TestNodesShareTheWork(t *testing.T) {
	w := newWorld(t)
	w.limits.lanes = 4
	shop := w.newApp()
	release := shop.hang()
	shop.authorizeMany(8)
	first, second := w.start(), w.start()
	shop.awaitRequests(8)
	release()
	shop.expect(slices.Repeat([]string{"authorized"}, 8)...)
	if first.delivered() != 4 || second.delivered() != 4 {
		t.Errorf("the nodes delivered %d and %d, want 4 each", first.delivered(), second.delivered())
	}
}

func TestASilentNodesLaneIsTakenOverWhenItsLeaseEnds(t *testing.T) {
	w := newWorld(t)
	n, shop := w.start(), w.newApp()
	shop.answer(status(http.StatusBadGateway))
	shop.authorize(ada)
	shop.revoke(ada)
	shop.expect("authorized")
	shop.answer(status(http.StatusOK))

	crashed, later := queue.New(w.pool, false), w.now().Add(time.Second)
	outlook, err := crashed.Peek(t.Context(), later)
	if lanes := must(crashed.Lease(t.Context(), outlook.Watermark, nil, later, 1)); err != nil || len(lanes) != 1 {
		t.Fatalf("leased %d lanes: %v", len(lanes), err)
	}
	w.exec(`UPDATE grantlog_leases.leases SET expires_at = 'infinity'`)
	w.advance(time.Second)
	shop.deny(bob)
	w.await("another user's is delivered", func() bool { return n.delivered() > 0 })
	if got := shop.take(); len(got) != 1 || got[0].Name != "oauth.denied" {
		t.Fatalf("while the lane was leased, received %+v", got)
	}

	w.exec(`UPDATE grantlog_leases.leases SET expires_at = now()`)
	shop.expect("authorized", "revoked")
}

func TestAnAttemptCutShortIsRepeatedUnderItsID(t *testing.T) {
	onBothLogs(t, func(w *world) {
		w.limits.grace = time.Millisecond
		n, shop := w.start(), w.newApp()
		shop.hang()
		shop.authorize(ada)
		shop.revoke(ada)
		shop.awaitRequests(1)
		n.stop()
		w.exec(`UPDATE grantlog_leases.leases SET expires_at = now()`)

		shop.answer(status(http.StatusOK))
		w.start()
		if got := shop.expect("authorized", "authorized", "revoked"); got[0].ID != got[1].ID {
			w.Errorf("%s was repeated as %s", got[0].ID, got[1].ID)
		}
		if attempts := shop.history()[1].Attempts; len(attempts) != 1 {
			w.Errorf("our own shutdown counted against the receiver: %+v", attempts)
		}
	})
}

func TestShutdownFinishesTheAttemptUnderWayAndHandsOver(t *testing.T) {
	w := newWorld(t)
	w.limits.grace = patience
	n, shop := w.start(), w.newApp()
	release := shop.hang()
	shop.authorize(ada)
	shop.revoke(ada)
	shop.awaitRequests(1)
	n.interrupt()
	release()
	n.stop()
	if shop.count() != 1 || w.leases() != 0 {
		t.Errorf("the node sent %d requests and left %d leases", shop.count(), w.leases())
	}
	w.start()
	shop.expect("authorized", "revoked")
}

func TestAnOutcomeIsRecordedOnceTheLogIsBack(t *testing.T) {
	t.Parallel()
	direct := pgtest.URL(t)
	network, relayed := relay.ToURL(t, direct)
	logPool, pool := must(database.Open(t.Context(), relayed)), must(database.Open(t.Context(), direct))
	t.Cleanup(logPool.Close)
	t.Cleanup(pool.Close)
	w := worldOn(t, must(postgres.Open(t.Context(), logPool)), pool)
	w.start()
	shop := w.newApp()
	release := shop.hang()
	shop.authorize(ada)
	shop.revoke(ada)
	shop.awaitRequests(1)

	network.Cut()
	release()
	w.await("the node meets the outage", func() bool { return strings.Contains(w.output.String(), "cannot record an attempt") })
	network.Restore()
	w.await("the log is back", func() bool { return shop.count() == 2 })
	shop.expect("authorized", "revoked")
}
