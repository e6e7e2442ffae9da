package ui

import (
	"github.com/grantlog/grantlog/api/wire"
	"github.com/grantlog/grantlog/domain"
)

// MailReason is the form that asked for a mail.
type MailReason string

// The forms that end on the page "Check your mail".
const (
	MailForSignUp       MailReason = "signup"
	MailForReset        MailReason = "reset"
	MailForVerification MailReason = "verify"
	MailForEmailChange  MailReason = "email"
)

// MailedRoute is the page that tells the visitor to look for a link. Forms redirect to it, so that a reload sends nothing.
func MailedRoute(reason MailReason, to string) string {
	return wire.WithQuery("/mailed", "for", string(reason), "to", domain.NormalEmail(to))
}
