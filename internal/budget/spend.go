package budget

import (
	"cmp"
	"context"
	"time"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/backoff"
)

const (
	// RowBytes is what a store keeps for an event or a row, besides its content.
	RowBytes = 100
	// longestWait is well within a request's time. A reserve takes that long to pay for about four
	// writes, so only a caller who sends them faster than they are answered is refused.
	longestWait = 10 * time.Second
)

// Spend charges the request's payer for a write, or refuses it with an *Exceeded. Only the first write
// of a request can be refused, so no command stops halfway. Call undo if nothing was stored.
func Spend(ctx context.Context, size int, purpose domain.Purpose) (undo func(), err error) {
	given, _ := ctx.Value(purposeKey{}).(domain.Purpose)
	purpose, undo = cmp.Or(purpose, given), func() {}
	var wait time.Duration
	var exceeded *Exceeded
	var ledger *Ledger
	locked(ctx, func(m *Meter) {
		first := !m.admitted
		if ledger = m.ledger; first {
			if wait, exceeded = m.admit(purpose); exceeded != nil {
				return
			}
		}
		charged := m.drawsOn
		ledger.add(charged, size, purpose)
		undo = func() {
			locked(ctx, func(m *Meter) {
				ledger.add(charged, -size, purpose)
				m.admitted = m.admitted && !first
			})
		}
	})
	if exceeded != nil {
		ledger.noteRefusal(ctx, exceeded.account)
		return undo, exceeded
	}
	if wait > 0 && !backoff.Sleep(ctx, wait) {
		undo()
		return func() {}, ctx.Err()
	}
	return undo, nil
}

// SpendOnRow is Spend for a scratch row, whose purpose is the one that For has given.
func SpendOnRow(ctx context.Context, size int) error {
	_, err := Spend(ctx, RowBytes+size, domain.Ordinary)
	return err
}

// Admit is Spend for a command that must be refused, or not, before it knows what it will write.
func Admit(ctx context.Context) error {
	_, err := Spend(ctx, 0, domain.Ordinary)
	return err
}

// admit chooses what pays for a request, and how long its first write must wait.
func (m *Meter) admit(purpose domain.Purpose) (wait time.Duration, _ *Exceeded) {
	accounts := m.accountsOf(m.payer)
	switch exceeded := m.ledger.usedUp(accounts); {
	case exceeded == nil || purpose == domain.Inevitable:
	case purpose == domain.Ordinary:
		return 0, exceeded
	default:
		// Each network has its own, so an intruder in the account cannot use up its owner's.
		reserve := exceeded.account
		reserve.Kind, reserve.Limit, reserve.network, reserve.purpose = domain.ReserveBudget, domain.ReserveBytes, m.network, purpose
		if wait = m.ledger.bucketOf(reserve).timeToDrainTo(domain.ReserveBytes); wait > longestWait {
			return 0, &Exceeded{account: reserve, RetryAfter: wait}
		}
		accounts = []account{reserve}
	}
	m.admitted, m.drawsOn = true, accounts
	return wait, nil
}
