package dispatcher

import (
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/projections"
)

func TestHistoryIsPagedAndPrivate(t *testing.T) {
	w := newWorld(t)
	n, other := w.start(), w.newApp()
	shop := w.newApp(func(a *domain.AppRegistered) { a.OwnerID = ada })
	owner, stranger := domain.Actor{Kind: domain.ByUser, ID: ada}, domain.Actor{Kind: domain.ByUser, ID: bob}
	shop.authorize(bob)
	other.authorize(bob)
	shop.deny(bob)
	shop.revoke(bob)
	var sent, listed []string
	for _, r := range slices.Backward(shop.expect("authorized", "denied", "revoked")) {
		sent = append(sent, r.ID)
	}

	first := must(n.Deliveries(t.Context(), owner, shop.App, projections.Paging{Size: 2}))
	last := must(n.Deliveries(t.Context(), owner, shop.App, projections.Paging{Size: 2, After: first.Next}))
	for _, delivery := range slices.Concat(first.Items, last.Items) {
		listed = append(listed, delivery.ID.String())
	}
	if !slices.Equal(listed, sent) || last.Next != uuid.Nil {
		t.Errorf("listed %v and then %s, want %v", listed, last.Next, sent)
	}

	if _, err := n.Deliveries(t.Context(), stranger, shop.App, projections.Paging{}); !errors.Is(err, domain.ErrAppUnknown) {
		t.Errorf("a stranger's listing: %v", err)
	}
	for _, id := range []uuid.UUID{other.history()[0].ID, uuid.New()} {
		if _, err := n.Redeliver(t.Context(), owner, shop.App, id); !errors.Is(err, domain.ErrDeliveryUnknown) {
			t.Errorf("redelivering what is not the app's: %v", err)
		}
	}
}

func TestARedeliveryDuringAnAttemptGetsOneOfItsOwn(t *testing.T) {
	w := newWorld(t)
	n, shop := w.start(), w.newApp()
	release := shop.hang()
	shop.authorize(ada)
	shop.revoke(ada)
	shop.awaitRequests(1)
	must(n.Redeliver(t.Context(), domain.Operator, shop.App, shop.history()[1].ID))
	release()
	shop.expect("authorized", "authorized", "revoked")
}

func TestOnlyOldSettledDeliveriesArePruned(t *testing.T) {
	w := newWorld(t)
	n, shop := w.start(), w.newApp()
	shop.deny(ada)
	old := uuid.MustParse(shop.expect("denied")[0].ID)
	w.advance(domain.DeliveryRetention)
	shop.revoke(ada)
	shop.expect("revoked")

	w.advance(48 * time.Hour)
	w.await("the old one is pruned", func() bool { return len(shop.history()) < 2 })
	if left := shop.history(); len(left) != 1 || left[0].Event != "oauth.revoked" {
		t.Errorf("left %+v", left)
	}
	if _, err := n.Redeliver(t.Context(), domain.Operator, shop.App, old); !errors.Is(err, domain.ErrDeliveryUnknown) {
		t.Errorf("redelivering a pruned one: %v", err)
	}
}
