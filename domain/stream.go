package domain

import (
	"strings"

	"github.com/google/uuid"
)

// Stream names a stream of the log: a kind, then a hyphen and a key if there
// is more than one of the kind.
type Stream string

// The streams that exist once.
const (
	ServerStream    Stream = "server"
	KeyRingStream   Stream = "keyring"
	RolesStream     Stream = "roles"
	CatalogueStream Stream = "scopes"
)

// The kinds of stream that read models keep a row for.
const (
	UserKind        = "user"
	SessionKind     = "session"
	AppKind         = "app"
	ConsentKind     = "consent"
	GrantKind       = "grant"
	ReservationKind = "claim"
)

// UserStream holds an account and its credentials.
func UserStream(id uuid.UUID) Stream { return stream(UserKind, id.String()) }

// SessionStream holds one sign-in and its sign-out.
func SessionStream(id uuid.UUID) Stream { return stream(SessionKind, id.String()) }

// AppStream holds an app's registration and changes.
func AppStream(id uuid.UUID) Stream { return stream(AppKind, id.String()) }

// GrantStream holds one authorization and its tokens' history.
func GrantStream(id uuid.UUID) Stream { return stream(GrantKind, id.String()) }

// ConsentStream holds what one user has allowed one app.
func ConsentStream(user, app uuid.UUID) Stream {
	return stream(ConsentKind, user.String()+"-"+app.String())
}

// ReservationStream decides who holds the value that has this keyed hash.
func ReservationStream(kind UniqueKind, hash string) Stream {
	return stream(ReservationKind, string(kind)+"-"+hash)
}

// FailureStream holds one failed authentication. Each has its own stream, so
// that strangers cannot make an account's or an app's stream long or busy.
func FailureStream(id uuid.UUID) Stream { return stream("failure", id.String()) }

// LogoStream holds the image that has this hash.
func LogoStream(hash string) Stream { return stream("logo", hash) }

func stream(kind, key string) Stream { return Stream(kind + "-" + key) }

// Kind is the part of the name before the key.
func (s Stream) Kind() string {
	kind, _, _ := strings.Cut(string(s), "-")
	return kind
}

// ID is the stream's key where that is one UUID, and otherwise uuid.Nil.
func (s Stream) ID() uuid.UUID {
	_, key, _ := strings.Cut(string(s), "-")
	id, err := uuid.Parse(key)
	if err != nil {
		return uuid.Nil
	}
	return id
}
