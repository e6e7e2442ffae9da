package throttle

import (
	"context"

	"github.com/grantlog/grantlog/domain"
)

// MailBudget is a kind of mail that is counted apart from the others.
type MailBudget string

// Any link to an account's own address lets its owner in. One that moves a stranger's account
// there does not, so such links must not use up the owner's mails.
const (
	OwnAddressMail MailBudget = "mail-to"
	NewAddressMail MailBudget = "mail-moving-to"
)

// MailRequest counts a request for a mail, whether or not one will be sent.
func (l *Limiter) MailRequest(ctx context.Context) error {
	return l.Limit(ctx, "mail-from", domain.MailRequestsPerAddress, "requests for mail")
}

// MayMail counts a mail that is about to be sent, and reports whether it is within the limits.
// One network can use up only its own share of a recipient's mails. When several have used up
// them all, each other network still gets one from a reserve, which bounds the total.
func (l *Limiter) MayMail(ctx context.Context, kind MailBudget, recipient string) (bool, error) {
	recipient, err := l.countedAs(ctx, recipient)
	if err != nil {
		return false, err
	}
	count := func(suffix, subject string) (int, error) {
		key := l.ring.HashedKey(string(kind)+suffix, subject)
		counts, err := l.scratch.Add(ctx, domain.ThrottleWindow, key)
		return counts[key].N, err
	}
	own, err := count("-pair", callerNetwork(ctx)+" "+recipient)
	if err != nil || own > domain.MailsPerRecipientAndAddress {
		return false, err
	}
	all, err := count("", recipient)
	if err != nil || all <= domain.MailsPerRecipient {
		return err == nil, err
	}
	if own > 1 {
		return false, nil
	}
	reserve, err := count("-reserve", recipient)
	return err == nil && reserve <= domain.MailsWhileUnderAttack, err
}
