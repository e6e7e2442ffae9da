package keys

import (
	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
)

// PersonKey seals what the log holds about one person. Destroying its one
// stored copy erases them. The key of uuid.Nil is the system's, for personal
// data that belongs to no account.
type PersonKey struct {
	owner  uuid.UUID
	key    key
	system versioned
}

// NewPersonKey returns a new key for a user, wrapped by the audit key.
func (r *Ring) NewPersonKey(user uuid.UUID) domain.Sealed {
	k := randomKey()
	return r.audit.seal(personKeyContext(user), k[:])
}

// OpenPersonKey unwraps what NewPersonKey made.
func (r *Ring) OpenPersonKey(user uuid.UUID, wrapped domain.Sealed) (PersonKey, error) {
	raw, err := r.audit.open(wrapped, personKeyContext(user))
	if err != nil || len(raw) != keyBytes {
		return PersonKey{}, errSeal
	}
	return PersonKey{owner: user, key: key(raw)}, nil
}

// SystemKey is the PersonKey of nobody.
func (r *Ring) SystemKey() PersonKey { return PersonKey{system: r.audit} }

func personKeyContext(user uuid.UUID) string { return "key of " + user.String() }

// Seal seals text for one stream.
func (p PersonKey) Seal(stream domain.Stream, text string) domain.Sealed {
	if p.owner == uuid.Nil {
		return p.system.seal(string(stream), []byte(text))
	}
	return p.key.seal(p.owner.String(), string(stream), []byte(text))
}

// Open undoes Seal.
func (p PersonKey) Open(stream domain.Stream, sealed domain.Sealed) (string, error) {
	open := p.key.open
	if p.owner == uuid.Nil {
		open = p.system.open
	}
	plain, err := open(sealed, string(stream))
	return string(plain), err
}

// OwnerOf says whose PersonKey sealed a value.
func OwnerOf(sealed domain.Sealed) uuid.UUID {
	owner, err := uuid.Parse(labelOf(sealed))
	if err != nil {
		return uuid.Nil
	}
	return owner
}

// SealCredential seals a password hash so that it takes both the person's key
// and a server-only one to open: the audit key alone gives no power.
func (r *Ring) SealCredential(person PersonKey, credential string) domain.Sealed {
	return r.credentials.derive(person.key[:]).seal(person.owner.String(), []byte(credential))
}

// SealSubject seals an imported sub under a server-only key, which erasure does not destroy.
func (r *Ring) SealSubject(subject string) domain.Sealed {
	return r.credentials.seal("sub", []byte(subject))
}

// SubjectOf is the sub by which apps know a user, even an erased one.
func (r *Ring) SubjectOf(user domain.User) (string, error) {
	if user.Import.NoticeSubject == "" {
		return user.Subject(), nil
	}
	plain, err := r.credentials.open(user.Import.NoticeSubject, "sub")
	return string(plain), err
}

// OpenCredential undoes SealCredential.
func (r *Ring) OpenCredential(person PersonKey, sealed domain.Sealed) (string, error) {
	plain, err := r.credentials.derive(person.key[:]).open(sealed, person.owner.String())
	return string(plain), err
}
