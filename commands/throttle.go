package commands

import (
	"context"
	"fmt"
	"math"
	"net/netip"
	"time"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/internal/scratch"
)

// Throttled refuses a caller who has tried too often.
type Throttled struct {
	What       string
	RetryAfter time.Duration
}

func (t *Throttled) Error() string {
	return fmt.Sprintf("too many %s: try again in %.0f min", t.What, math.Ceil(t.RetryAfter.Minutes()))
}

// callerNetwork is the caller's address, or its /64, which one IPv6 host can fill.
func callerNetwork(ctx context.Context) string {
	ip := journal.OriginOf(ctx).IP
	addr, err := netip.ParseAddr(ip)
	if err != nil {
		return ip
	}
	if addr = addr.Unmap(); addr.Is6() {
		return netip.PrefixFrom(addr, 64).Masked().String()
	}
	return addr.String()
}

func (s *Service) counterKey(name, subject string) string {
	return name + ":" + s.ring.HashName(name, subject)
}

// signInThrottle counts by the address that was typed, so it behaves the same
// whether or not an account has it.
type signInThrottle struct {
	service                *Service
	pair, account, address string
}

func (s *Service) signInThrottle(ctx context.Context, email string) signInThrottle {
	network := callerNetwork(ctx)
	return signInThrottle{service: s, pair: s.counterKey("sign-in-pair", network+" "+email),
		account: s.counterKey("sign-in-account", email), address: s.counterKey("sign-in-address", network)}
}

func (t signInThrottle) check(ctx context.Context) error {
	counts, err := t.service.scratch.Counts(ctx, t.pair, t.account, t.address)
	if err != nil {
		return err
	}
	return t.verdict(counts, 0)
}

// fail counts a wrong password. Guesses that raced past check are refused here
// and in succeed alike, so they learn nothing.
func (t signInThrottle) fail(ctx context.Context) error {
	counts, err := t.service.scratch.Add(ctx, domain.ThrottleWindow, t.pair, t.account, t.address)
	if err != nil {
		return err
	}
	return t.verdict(counts, 1)
}

func (t signInThrottle) succeed(ctx context.Context) error {
	if err := t.check(ctx); err != nil {
		return err
	}
	return t.service.scratch.Reset(ctx, t.pair)
}

// verdict judges an attempt by the failures before it; own is 1 if it is in the counts.
func (t signInThrottle) verdict(counts map[string]scratch.Count, own int) error {
	pair, address := counts[t.pair], counts[t.address]
	failures := domain.SignInFailures{AccountAndAddress: pair.N - own, Account: counts[t.account].N - own, Address: address.N - own}
	if !failures.Blocked() {
		return nil
	}
	until := pair.Resets
	if failures.Address >= domain.FailuresPerAddress {
		until = address.Resets
	}
	return &Throttled{What: "failed sign-ins", RetryAfter: until.Sub(t.service.now())}
}

// limit counts an action from the caller's network, and refuses it past the most that a window allows.
func (s *Service) limit(ctx context.Context, name string, most int, what string) error {
	key := s.counterKey(name, callerNetwork(ctx))
	counts, err := s.scratch.Add(ctx, domain.ThrottleWindow, key)
	if err == nil && counts[key].N > most {
		return &Throttled{What: what, RetryAfter: counts[key].Resets.Sub(s.now())}
	}
	return err
}

var errNoMail = domain.Refuse(domain.Forbidden, "this server cannot send mail: ask its operator")

// mayMail counts a request for a mail. Past the recipient's limit it reports
// false and no error, since the answer must not depend on the address.
func (s *Service) mayMail(ctx context.Context, recipient string) (bool, error) {
	if !s.policy.Mail {
		return false, errNoMail
	}
	from, to := s.counterKey("mail-from", callerNetwork(ctx)), s.counterKey("mail-to", recipient)
	counts, err := s.scratch.Add(ctx, domain.ThrottleWindow, from, to)
	if err != nil {
		return false, err
	}
	if counts[from].N > domain.MailRequestsPerAddress {
		return false, &Throttled{What: "requests for mail", RetryAfter: counts[from].Resets.Sub(s.now())}
	}
	return counts[to].N <= domain.MailsPerRecipient, nil
}

// evenPace makes a public form's answer take the same time whether or not the
// address has an account. Defer the function it returns.
func evenPace(ctx context.Context) func() {
	until := time.Now().Add(150 * time.Millisecond)
	return func() { journal.Pause(ctx, time.Until(until)) }
}
