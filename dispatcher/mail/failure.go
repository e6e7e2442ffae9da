package mail

import (
	"errors"
	"fmt"
	"net/textproto"

	gomail "github.com/wneessen/go-mail"
)

// Failure is why a letter was not sent. It is safe to log: it leaves out the
// relay's own words, which often quote an address.
type Failure struct {
	// Code is the relay's reply code, or zero if it gave none.
	Code int
	// Undeliverable means that trying again would not help.
	Undeliverable bool

	step  string
	cause error
}

func (f *Failure) Error() string {
	switch {
	case f.Code != 0:
		return fmt.Sprintf("could not %s: the SMTP server answered %d", f.step, f.Code)
	case f.cause != nil:
		return fmt.Sprintf("could not %s: %v", f.step, f.cause)
	}
	return "could not " + f.step
}

// Unwrap returns the network's or TLS's error, if there was one.
func (f *Failure) Unwrap() error { return f.cause }

func failureOf(err, interruption error) *Failure {
	if refusal, ok := errors.AsType[*gomail.SendError](err); ok {
		failure := &Failure{step: "hand over the mail", Code: refusal.ErrorCode(), cause: interruption}
		if refusal.Reason == gomail.ErrSMTPRcptTo {
			failure.step, failure.Undeliverable = "name the recipient", refusesAddress(failure.Code)
		}
		return failure
	}
	failure := &Failure{step: "connect and log in", cause: err}
	if reply, ok := errors.AsType[*textproto.Error](err); ok {
		failure.Code, failure.cause = reply.Code, nil
	} else if interruption != nil {
		failure.cause = interruption
	}
	return failure
}

// refusesAddress leaves out replies such as 530 and 554, with which relays turn
// away a client that is set up wrongly: that mail can go once it is put right.
func refusesAddress(code int) bool { return code == 501 || code == 550 || code == 551 || code == 553 }
