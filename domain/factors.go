package domain

import (
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"
)

// The limits on second factors.
const (
	RecoveryCodeCount     = 10
	CodeAttemptsPerWindow = 10
	CodeAttemptsPerDay    = 50
	maxPasskeys           = 20
)

type (
	// TOTPAdded sets the authenticator app's secret. Step is that of the code which confirmed it.
	TOTPAdded struct {
		Secret Sealed `json:"secret"`
		Step   int64  `json:"step"`
	}
	// TOTPUsed spends the codes of every time step up to Step.
	TOTPUsed struct {
		Step int64 `json:"step"`
	}
	// TOTPRemoved undoes TOTPAdded.
	TOTPRemoved struct{}
	// RecoveryCodesIssued replaces the recovery codes.
	RecoveryCodesIssued struct {
		Hashes Sealed `json:"hashes"`
	}
	// RecoveryCodeUsed spends one. Numbers start at 1.
	RecoveryCodeUsed struct {
		Number int `json:"number"`
	}
	// PasskeyAdded registers a WebAuthn credential.
	PasskeyAdded struct {
		PasskeyID  uuid.UUID `json:"passkey_id"`
		Name       Personal  `json:"name"`
		Credential Sealed    `json:"credential"`
		SignCount  int64     `json:"sign_count,omitzero"`
	}
	// PasskeyRenamed changes what its owner calls it.
	PasskeyRenamed struct {
		PasskeyID uuid.UUID `json:"passkey_id"`
		Name      Personal  `json:"name"`
	}
	// PasskeyUsed records a signature.
	PasskeyUsed struct {
		PasskeyID uuid.UUID `json:"passkey_id"`
		SignCount int64     `json:"sign_count,omitzero"`
	}
	// PasskeyRemoved undoes PasskeyAdded.
	PasskeyRemoved struct {
		PasskeyID uuid.UUID `json:"passkey_id"`
	}
	// FactorsReset is an admin removing every second factor. It ends every session and grant.
	FactorsReset struct{}
	// SecondFactorFailed records a wrong or spent code, or a passkey that may be a copy.
	SecondFactorFailed struct {
		UserID uuid.UUID `json:"user_id"`
		Factor Factor    `json:"factor"`
	}
)

var factorEvents = []Event{
	TOTPAdded{}, TOTPUsed{}, TOTPRemoved{}, RecoveryCodesIssued{}, RecoveryCodeUsed{}, PasskeyAdded{}, PasskeyRenamed{},
	PasskeyUsed{}, PasskeyRemoved{}, FactorsReset{}, SecondFactorFailed{}, SecondFactorProved{},
}

// The refusals about second factors.
var (
	ErrCodeWrong      = Refuse(Unauthenticated, "the code is wrong, or was already used")
	ErrPasskeyUnknown = Refuse(Unauthenticated, "this passkey does not open an account here; it may have been removed")
	ErrPasskeyCopied  = Refuse(Unauthenticated, "this passkey's counter went backwards, so it may have been copied: sign in another way, and replace it")
	errLastFactor     = Refuse(Conflict, "your account must have a second factor: add another before you remove this one")
)

// Passkey is one of a user's passkeys.
type Passkey struct {
	PasskeyAdded
	AddedAt time.Time `json:"added_at"`
	UsedAt  time.Time `json:"used_at,omitzero"`
}

// Factors is a user's second factors.
type Factors struct {
	TOTP          Sealed    `json:"totp,omitzero"`
	TOTPStep      int64     `json:"totp_step,omitzero"`
	Recovery      Sealed    `json:"recovery,omitzero"`
	RecoverySpent []int     `json:"recovery_spent,omitempty"`
	Passkeys      []Passkey `json:"passkeys,omitempty"`
}

func (f Factors) evolve(event Event, at time.Time) Factors {
	switch e := event.(type) {
	case TOTPAdded:
		f.TOTP, f.TOTPStep = e.Secret, e.Step
	case UserImported:
		f.TOTP = e.TOTP
	case TOTPUsed:
		f.TOTPStep = e.Step
	case TOTPRemoved:
		f.TOTP, f.TOTPStep = "", 0
	case RecoveryCodesIssued:
		f.Recovery, f.RecoverySpent = e.Hashes, nil
	case RecoveryCodeUsed:
		f.RecoverySpent = append(slices.Clip(f.RecoverySpent), e.Number)
	case PasskeyAdded:
		f.Passkeys = append(slices.Clip(f.Passkeys), Passkey{PasskeyAdded: e, AddedAt: at})
	case PasskeyRenamed:
		f.Passkeys = f.edited(e.PasskeyID, func(p *Passkey) { p.Name = e.Name })
	case PasskeyUsed:
		f.Passkeys = f.edited(e.PasskeyID, func(p *Passkey) { p.SignCount, p.UsedAt = e.SignCount, at })
	case PasskeyRemoved:
		f.Passkeys = slices.DeleteFunc(slices.Clone(f.Passkeys), func(p Passkey) bool { return p.PasskeyID == e.PasskeyID })
	case FactorsReset:
		return Factors{}
	}
	if !f.Any() { // Recovery codes go with the last factor.
		return Factors{}
	}
	return f
}

func (f Factors) indexOf(id uuid.UUID) int {
	return slices.IndexFunc(f.Passkeys, func(p Passkey) bool { return p.PasskeyID == id })
}

func (f Factors) edited(id uuid.UUID, edit func(*Passkey)) []Passkey {
	passkeys := slices.Clone(f.Passkeys)
	if i := f.indexOf(id); i >= 0 {
		edit(&passkeys[i])
	}
	return passkeys
}

// Any reports whether the user has a second factor.
func (f Factors) Any() bool { return f.TOTP != "" || len(f.Passkeys) > 0 }

// RecoveryCodesLeft counts the unspent ones.
func (f Factors) RecoveryCodesLeft() int {
	if f.Recovery == "" {
		return 0
	}
	return RecoveryCodeCount - len(f.RecoverySpent)
}

// Kinds lists the kinds of factor that the user has.
func (f Factors) Kinds() (kinds []Factor) {
	if len(f.Passkeys) > 0 {
		kinds = append(kinds, FactorPasskey)
	}
	if f.TOTP != "" {
		kinds = append(kinds, FactorTOTP)
	}
	return kinds
}

// CodeMatch says what a typed code is a code for. Secret is the one that it was
// compared with, and Number its time step or its place in the list, or zero if it is wrong.
type CodeMatch struct {
	Factor Factor
	Secret Sealed
	Number int64
}

// SpendCode accepts a code once (RFC 6238 §5.2).
func (f Factors) SpendCode(m CodeMatch) ([]Event, error) {
	switch {
	case m.Number == 0:
	case m.Factor == FactorTOTP && m.Secret == f.TOTP && m.Number > f.TOTPStep:
		return one(TOTPUsed{Step: m.Number}), nil
	case m.Factor == FactorRecovery && m.Secret == f.Recovery && !slices.Contains(f.RecoverySpent, int(m.Number)):
		return one(RecoveryCodeUsed{Number: int(m.Number)}), nil
	}
	return nil, ErrCodeWrong
}

// UsePasskey accepts a valid signature. A passkey that counts its signatures
// must count upwards (WebAuthn §6.1.1); one that is synced always says zero.
func (f Factors) UsePasskey(id uuid.UUID, signCount int64) ([]Event, error) {
	i := f.indexOf(id)
	switch {
	case i < 0:
		return nil, ErrPasskeyUnknown
	case f.Passkeys[i].SignCount > 0 && signCount <= f.Passkeys[i].SignCount:
		return nil, ErrPasskeyCopied
	}
	return one(PasskeyUsed{PasskeyID: id, SignCount: signCount}), nil
}

// MayChange refuses a session that has not proved one of the factors, so that a
// password alone can add only the first.
func (f Factors) MayChange(by Actor, session Session) error {
	if f.Any() && session.SecondFactor == "" {
		return ErrNotRecent
	}
	return by.Recent()
}

// Enrolment is what comes with a user's first factor: recovery codes, and the
// end of the other sessions, which began without it.
type Enrolment struct {
	Recovery Sealed
	Session  uuid.UUID
}

func (f Factors) add(added Event, first Enrolment) []Event {
	if f.Any() {
		return one(added)
	}
	return []Event{added, RecoveryCodesIssued{Hashes: first.Recovery}, OtherSessionsEnded{KeptSessionID: first.Session}}
}

// AddTOTP sets up an authenticator app that has shown a code of its secret.
func (f Factors) AddTOTP(m CodeMatch, first Enrolment) ([]Event, error) {
	switch {
	case f.TOTP != "":
		return nil, Refuse(Conflict, "this account has an authenticator app already: remove that one first")
	case m.Number == 0:
		return nil, FieldErrors{"code": "is wrong. Check that your device's clock is right, and try the next one"}
	}
	return f.add(TOTPAdded{Secret: m.Secret, Step: m.Number}, first), nil
}

func checkPasskeyName(name string) (Personal, error) {
	problems := FieldErrors{}
	problems.check("passkey_name", requiredLineProblem(name, maxName))
	return Personal(strings.TrimSpace(name)), problems.orNil()
}

// AddPasskey registers a credential.
func (f Factors) AddPasskey(added PasskeyAdded, first Enrolment) (_ []Event, err error) {
	if added.Name, err = checkPasskeyName(string(added.Name)); err != nil {
		return nil, err
	}
	if len(f.Passkeys) >= maxPasskeys {
		return nil, Refuse(Conflict, "an account can have at most %d passkeys", maxPasskeys)
	}
	return f.add(added, first), nil
}

// RenamePasskey changes a passkey's name.
func (f Factors) RenamePasskey(id uuid.UUID, name string) ([]Event, error) {
	i := f.indexOf(id)
	if i < 0 {
		return nil, Refuse(NotFound, "there is no such passkey")
	}
	checked, err := checkPasskeyName(name)
	if err != nil || checked == f.Passkeys[i].Name {
		return nil, err
	}
	return one(PasskeyRenamed{PasskeyID: id, Name: checked}), nil
}

// RenewRecoveryCodes replaces the codes, spent or not.
func (f Factors) RenewRecoveryCodes(hashes Sealed) ([]Event, error) {
	if !f.Any() {
		return nil, Refuse(Conflict, "recovery codes stand in for a second factor: add one first")
	}
	return one(RecoveryCodesIssued{Hashes: hashes}), nil
}

// RemoveTOTP removes the authenticator app. required says that the user must keep a factor.
func (u User) RemoveTOTP(required bool) ([]Event, error) {
	if u.Factors.TOTP == "" {
		return nil, nil
	}
	return u.removeCredential(TOTPRemoved{}, required)
}

// RemovePasskey is RemoveTOTP for a passkey.
func (u User) RemovePasskey(id uuid.UUID, required bool) ([]Event, error) {
	if u.Factors.indexOf(id) < 0 {
		return nil, nil
	}
	return u.removeCredential(PasskeyRemoved{PasskeyID: id}, required)
}

func (u User) removeCredential(removed Event, factorRequired bool) ([]Event, error) {
	switch after := u.Evolve(removed, time.Time{}); {
	case factorRequired && !after.Factors.Any():
		return nil, errLastFactor
	case after.Password == "" && len(after.Factors.Passkeys) == 0 && len(after.Identities()) == 0:
		return nil, Refuse(Conflict, "this is your only way to sign in: set a password first")
	}
	return one(removed), nil
}

// ResetFactors is for someone who has lost theirs.
func (u User) ResetFactors() ([]Event, error) {
	switch {
	case !u.Exists():
		return nil, ErrUserUnknown
	case !u.Factors.Any():
		return nil, nil
	}
	return one(FactorsReset{}), nil
}
