package keys

import (
	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
)

// PersonKey encrypts what the log holds about one person. Destroying its one
// stored copy erases them. The key of uuid.Nil is the system's, for personal
// data that belongs to no account.
type PersonKey struct {
	owner  uuid.UUID
	key    key
	system versioned
}

// NewPersonKey returns a new key for a user, wrapped by the audit key.
func (r *Ring) NewPersonKey(user uuid.UUID) domain.Ciphertext {
	k := randomKey()
	return r.audit.encrypt(personKeyContext(user), k[:])
}

// OpenPersonKey unwraps what NewPersonKey made.
func (r *Ring) OpenPersonKey(user uuid.UUID, wrapped domain.Ciphertext) (PersonKey, error) {
	raw, err := r.audit.decrypt(wrapped, personKeyContext(user))
	if err != nil || len(raw) != keyBytes {
		return PersonKey{}, errCiphertext
	}
	return PersonKey{owner: user, key: key(raw)}, nil
}

// SystemKey is the PersonKey of nobody.
func (r *Ring) SystemKey() PersonKey { return PersonKey{system: r.audit} }

func personKeyContext(user uuid.UUID) string { return "key of " + user.String() }

// Encrypt ties text to one stream: it decrypts nowhere else.
func (p PersonKey) Encrypt(stream domain.Stream, text string) domain.Ciphertext {
	if p.owner == uuid.Nil {
		return p.system.encrypt(string(stream), []byte(text))
	}
	return p.key.encrypt(p.owner.String(), string(stream), []byte(text))
}

// Decrypt undoes Encrypt.
func (p PersonKey) Decrypt(stream domain.Stream, ciphertext domain.Ciphertext) (string, error) {
	decrypt := p.key.decrypt
	if p.owner == uuid.Nil {
		decrypt = p.system.decrypt
	}
	plain, err := decrypt(ciphertext, string(stream))
	return string(plain), err
}

// OwnerOf says whose PersonKey encrypted a value.
func OwnerOf(ciphertext domain.Ciphertext) uuid.UUID {
	owner, err := uuid.Parse(labelOf(ciphertext))
	if err != nil {
		return uuid.Nil
	}
	return owner
}

// EncryptCredential encrypts a password hash so that it takes both the person's key
// and a server-only one to open: the audit key alone gives no power.
func (r *Ring) EncryptCredential(person PersonKey, credential string) domain.Ciphertext {
	return r.credentials.derive(person.key[:]).encrypt(person.owner.String(), []byte(credential))
}

// EncryptSubject encrypts an imported sub under a server-only key, which erasure does not destroy.
func (r *Ring) EncryptSubject(subject string) domain.Ciphertext {
	return r.credentials.encrypt("sub", []byte(subject))
}

// SubjectOf is the sub by which apps know a user, even an erased one.
func (r *Ring) SubjectOf(user domain.User) (string, error) {
	if user.Import.NoticeSubject == "" {
		return user.Subject(), nil
	}
	plain, err := r.credentials.decrypt(user.Import.NoticeSubject, "sub")
	return string(plain), err
}

// DecryptCredential undoes EncryptCredential.
func (r *Ring) DecryptCredential(person PersonKey, ciphertext domain.Ciphertext) (string, error) {
	plain, err := r.credentials.derive(person.key[:]).decrypt(ciphertext, person.owner.String())
	return string(plain), err
}
