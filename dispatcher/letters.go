package dispatcher

import (
	"context"
	"fmt"
	"strings"

	"github.com/grantlog/grantlog/dispatcher/mail"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/keys"
)

// letterFor words a mail. None names the account, since a stranger can choose
// the name of an account at someone else's address.
func (d *Dispatcher) letterFor(ctx context.Context, delivery domain.Delivery, user domain.User) (mail.Letter, error) {
	site, issuer := d.config.SiteName, strings.TrimSuffix(d.config.Issuer, "/")
	when := delivery.CreatedAt.UTC().Format("2 January 2006 at 15:04 UTC")
	switch delivery.Kind {
	case domain.MailLink:
		link, err := user.OpenLink(delivery.Content.Link, d.now())
		letter := linkLetter(link.Purpose, site)
		letter.URL = issuer + "/link?token=" + d.config.Journal.Ring().Mint(keys.MailedLink, keys.Token{ID: user.ID, Generation: link.Number})
		return letter, err
	case domain.MailLinkRefused:
		return refusalLetter(user, site), nil
	case domain.MailEmailChanged:
		return mail.Letter{
			Subject: "Your email address was changed",
			Paragraphs: []string{
				fmt.Sprintf("Your %s account moved to another email address on %s. This address no longer signs in to it.", site, when),
				fmt.Sprintf("If you did not do this, someone else has your password. Tell the people who run %s at once.", site),
			},
		}, nil
	case domain.MailFactorAdded, domain.MailFactorRemoved, domain.MailFactorsReset:
		return factorLetter(delivery.Kind, site, when, issuer), nil
	case domain.MailVerdict:
		return d.verdictLetter(ctx, delivery, when, issuer)
	case domain.MailPasswordChanged:
		return mail.Letter{
			Subject: "Your password was changed",
			Paragraphs: []string{
				fmt.Sprintf("The password of your %s account was changed on %s, and your other sessions were ended.", site, when),
				"If you did not do this, reset your password from the sign-in page now.",
			},
			Action: "Go to the sign-in page", URL: issuer + "/signin",
		}, nil
	}
	app, err := d.config.Core.App(ctx, delivery.AppID)
	return mail.Letter{
		Subject: "Webhooks to your app are paused",
		Paragraphs: []string{
			fmt.Sprintf("Every webhook to your app “%s” has failed for three days, so %s stopped sending them on %s.", app.Name, site, when),
			"Each event is kept for 30 days. Once your endpoint works, redeliver the failed webhooks: that also ends the pause.",
		},
		Action: "See your apps", URL: issuer + "/developer",
	}, err
}

func factorLetter(kind domain.DeliveryKind, site, when, issuer string) mail.Letter {
	letter := func(subject, text, advice string) mail.Letter {
		return mail.Letter{Subject: subject, Paragraphs: []string{fmt.Sprintf(text, site, when), fmt.Sprintf(advice, site)}, Action: "See your account", URL: issuer + "/account"}
	}
	const ifNotYou = "If you did not do this, someone else is in your account. Tell the people who run %s at once."
	switch kind {
	case domain.MailFactorAdded:
		return letter("A second factor was added", "A passkey or an authenticator app was added to your %s account on %s.", ifNotYou)
	case domain.MailFactorRemoved:
		return letter("A second factor was removed", "A passkey or an authenticator app was removed from your %s account on %s.", ifNotYou)
	}
	return letter("Your second factors were reset",
		"An admin removed the passkeys, authenticator app and recovery codes of your %s account on %s, and signed you out everywhere.",
		"Sign in and add a second factor again. If you did not ask for this, tell the people who run %s at once.")
}

func linkLetter(purpose domain.LinkPurpose, site string) mail.Letter {
	lifetime := "an hour"
	if hours := purpose.Lifetime().Hours(); hours > 1 {
		lifetime = fmt.Sprintf("%.0f hours", hours)
	}
	letter := func(subject, text, action string) mail.Letter {
		return mail.Letter{Subject: subject, Paragraphs: []string{fmt.Sprintf(text, site)}, Action: action,
			Footnote: "The link works once, for " + lifetime + ". If you did not ask for it, you can ignore this mail."}
	}
	switch purpose {
	case domain.VerifyEmail:
		return letter("Confirm your email address", "Confirm this address to finish setting up your %s account.", "Confirm my address")
	case domain.ChangeEmail:
		return letter("Confirm your new email address", "You asked to move your %s account to this address. It moves once you confirm.", "Use this address")
	case domain.RecoverAccount:
		return letter("You already have an account",
			"Someone tried to sign up for %s with this address, which already has an account. If it was you, sign in as usual, or choose a new password.",
			"Choose a new password")
	}
	return letter("Reset your password", "Someone asked to reset the password of your %s account. A new password signs you out everywhere.", "Choose a new password")
}

// refusalLetter names no day of erasure, since one that has passed would give away a hold.
func refusalLetter(user domain.User, site string) mail.Letter {
	state, advice := "disabled", "Only an admin can enable it again. Ask the people who run %s."
	if !user.Erasure.DueAt.IsZero() {
		state, advice = "closed", "It was closed at its owner's request, and is waiting to be erased. Until then the people who run %s can reopen it. Afterwards you can sign up again."
	}
	return mail.Letter{
		Subject: "Your account is " + state,
		Paragraphs: []string{
			fmt.Sprintf("Someone tried to sign up for %s, or to reset a password there, with this address. This mail has no link, because the address's account is %s.", site, state),
			fmt.Sprintf(advice, site),
		},
		Footnote: "If it was not you, you can ignore this mail.",
	}
}
