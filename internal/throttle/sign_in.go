package throttle

import (
	"context"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/scratch"
)

// SignIn counts by the address that was typed, so it behaves the same
// whether or not an account has it.
type SignIn struct {
	limiter                *Limiter
	pair, account, address string
}

// SignIn returns the counts of one caller and email address.
func (l *Limiter) SignIn(ctx context.Context, email string) (SignIn, error) {
	email, err := l.countedAs(ctx, email)
	network := callerNetwork(ctx)
	return SignIn{limiter: l, pair: l.ring.HashedKey("sign-in-pair", network+" "+email),
		account: l.ring.HashedKey("sign-in-account", email), address: l.ring.HashedKey("sign-in-address", network)}, err
}

// Check refuses an attempt after too many failures.
func (t SignIn) Check(ctx context.Context) error {
	counts, err := t.limiter.scratch.Counts(ctx, t.pair, t.account, t.address)
	if err != nil {
		return err
	}
	return t.verdict(counts, 0)
}

// Fail counts a wrong password. Guesses that raced past Check are refused here
// and in Succeed alike, so they learn nothing.
func (t SignIn) Fail(ctx context.Context) error {
	counts, err := t.limiter.scratch.Add(ctx, domain.ThrottleWindow, t.pair, t.account, t.address)
	if err != nil {
		return err
	}
	return t.verdict(counts, 1)
}

// Succeed forgets the caller's failures on this account.
func (t SignIn) Succeed(ctx context.Context) error {
	if err := t.Check(ctx); err != nil {
		return err
	}
	return t.limiter.scratch.Reset(ctx, t.pair)
}

// verdict judges an attempt by the failures before it; own is 1 if it is in the counts.
func (t SignIn) verdict(counts map[string]scratch.Count, own int) error {
	pair, address := counts[t.pair], counts[t.address]
	failures := domain.SignInFailures{AccountAndAddress: pair.N - own, Account: counts[t.account].N - own, Address: address.N - own}
	if !failures.Blocked() {
		return nil
	}
	until := pair.Resets
	if failures.Address >= domain.FailuresPerAddress {
		until = address.Resets
	}
	return &Exceeded{What: "failed sign-ins", RetryAfter: until.Sub(t.limiter.now())}
}
