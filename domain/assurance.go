package domain

import (
	"cmp"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"
)

// Factor is a kind of second factor. The empty value is none.
type Factor string

// The kinds of factor. A passkey also checks its user's PIN or fingerprint, so signing in with one
// counts as two factors.
const (
	FactorTOTP     Factor = "totp"
	FactorRecovery Factor = "recovery_code"
	FactorPasskey  Factor = "passkey"
)

// SecondFactorProved raises a session to two factors. It comes with SignedIn, or later as a step-up.
type SecondFactorProved struct {
	UserID uuid.UUID `json:"user_id"`
	Factor Factor    `json:"factor"`
}

// Strengthen records a second factor, unless there is none or the session has one.
func (s Session) Strengthen(factor Factor) []Event {
	if factor == "" || s.SecondFactor != "" {
		return nil
	}
	return one(SecondFactorProved{UserID: s.UserID, Factor: factor})
}

// The values of acr.
const (
	SingleFactorACR = "urn:grantlog:acr:sfa"
	MultiFactorACR  = "urn:grantlog:acr:mfa"
)

// ACR is the class of the sign-in behind a grant (OpenID Connect Core §2).
func (c CodeIssued) ACR() string {
	if c.SecondFactor == "" {
		return SingleFactorACR
	}
	return MultiFactorACR
}

// AMR lists its methods. RFC 8176 names all but a mailed link and another provider.
func (c CodeIssued) AMR() (methods []string) {
	switch c.Method {
	case ByPassword:
		methods = []string{"pwd"}
	case ByLink:
		methods = []string{"email"}
	case ByPasskey:
	default:
		methods = []string{"fed"}
	}
	switch c.SecondFactor {
	case FactorPasskey: // Not hwk: we ask for no attestation, so cannot tell.
		return append(methods, "swk", "user", "mfa")
	case FactorTOTP, FactorRecovery:
		return append(methods, "otp", "mfa")
	}
	return methods
}

// onlyMultiFactor reports whether acr_values rules out a sign-in with one factor. Values that we
// do not know are ignored.
func onlyMultiFactor(parameter string) bool {
	values := strings.Fields(parameter)
	return (slices.Contains(values, MultiFactorACR) || slices.Contains(values, "mfa")) && !slices.Contains(values, SingleFactorACR)
}

// FactorRequirement says who must have a second factor. The empty value is nobody.
type FactorRequirement string

// Staff are admins and auditors.
const (
	RequiredOfStaff    FactorRequirement = "staff"
	RequiredOfEveryone FactorRequirement = "everyone"
)

// ParseFactorRequirement reads a requirement as an operator writes it.
func ParseFactorRequirement(text string) (FactorRequirement, error) {
	switch strings.ToLower(text) {
	case "nobody", "none", "off":
		return "", nil
	case "staff", "admins":
		return RequiredOfStaff, nil
	case "everyone", "all":
		return RequiredOfEveryone, nil
	}
	return "", errors.New("must be nobody, staff or everyone")
}

// Covers reports whether someone with this role must have a second factor.
func (r FactorRequirement) Covers(role Role) bool {
	return r == RequiredOfEveryone || r == RequiredOfStaff && role != NoRole
}

// Accepts reports whether a live session may be used. One that began before the
// requirement, or before its user got a role, may not.
func (r FactorRequirement) Accepts(session Session, role Role) bool {
	return session.SecondFactor != "" || !r.Covers(role)
}

// The refusals of a sign-in whose credentials are right, but not enough.
var (
	ErrFactorNeeded  = Refuse(Unauthenticated, "this account needs a second factor: send totp, with a code from the authenticator app or a recovery code")
	ErrFactorMissing = Refuse(Forbidden, "this account must have a second factor and has none: sign in with a browser to set one up")
	ErrNotRecent     = Refuse(Unauthenticated, "this needs a recent sign-in: sign in again")
)

// Admit refuses to start a session that lacks a factor which the user has, or must have.
func (r FactorRequirement) Admit(user User, role Role, proved Factor) error {
	switch {
	case proved != "":
		return nil
	case user.Factors.Any():
		return ErrFactorNeeded
	case r.Covers(role):
		return ErrFactorMissing
	}
	return nil
}

const defaultRecent = 15 * time.Minute

// Stale reports whether the sign-in is too old for a sensitive change. A step-up does not renew it.
func (s Session) Stale(recent time.Duration, now time.Time) bool {
	return now.Sub(s.authenticatedAt()) >= cmp.Or(recent, defaultRecent)
}

// Recent refuses a person whose sign-in is stale. Apps and operators have no sign-in, and pass.
func (a Actor) Recent() error {
	if a.Stale {
		return ErrNotRecent
	}
	return nil
}
