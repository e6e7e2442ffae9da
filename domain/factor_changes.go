package domain

import (
	"strings"
	"time"

	"github.com/google/uuid"
)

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
	Recovery Ciphertext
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
	case m.Secret == "":
		return nil, FieldErrors{"code": "is for a key that has expired. Scan the new key, and enter its code"}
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
func (f Factors) RenewRecoveryCodes(hashes Ciphertext) ([]Event, error) {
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
