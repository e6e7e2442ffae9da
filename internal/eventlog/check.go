package eventlog

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/google/uuid"
)

const (
	maxStreamName = 200
	// maxAppendSize is EventStoreDB's default, so that either log takes what
	// the other holds.
	maxAppendSize = 1 << 20
	// maxRevision keeps clear of the top of the range, where tombstones live.
	maxRevision Revision = 1 << 62
)

// ErrInvalid means an argument breaks the contract, and nothing was done.
var ErrInvalid = errors.New("invalid call to the event log")

// ValidStream reports whether name is 1 to 200 characters of [A-Za-z0-9_-].
func ValidStream(name string) bool {
	for _, c := range []byte(name) {
		switch {
		case 'a' <= c && c <= 'z', 'A' <= c && c <= 'Z', '0' <= c && c <= '9', c == '_', c == '-':
		default:
			return false
		}
	}
	return name != "" && len(name) <= maxStreamName
}

// Erasable reports whether the stream is named with ErasablePrefix.
func Erasable(stream string) bool { return strings.HasPrefix(stream, ErasablePrefix) }

// Size is what the event counts towards the limit of one append. EventStoreDB
// counts two bytes for each character of the type.
func (e Event) Size() int { return 2*len(e.Type) + len(e.Data) + len(e.Metadata) }

// CheckAppend checks the arguments of Log.Append.
func CheckAppend(stream string, expected Revision, events []Event) error {
	if err := CheckReadStream(stream, expected); err != nil {
		return err
	}
	if len(events) == 0 {
		return invalid("an append needs at least one event")
	}
	size := 0
	for _, event := range events {
		if event.ID == uuid.Nil {
			return invalid("an event needs an id")
		}
		if !validType(event.Type) {
			return invalid("an event needs a type, in UTF-8 without NUL and not starting with $")
		}
		size += event.Size()
	}
	if size >= maxAppendSize {
		return invalid("an append must be under 1 MiB")
	}
	return nil
}

// CheckReadStream checks the arguments of Log.ReadStream.
func CheckReadStream(stream string, after Revision) error {
	// The name stays out of the message: a bad one may be someone's input.
	if !ValidStream(stream) {
		return invalid("a stream name is 1 to 200 letters, digits, hyphens and underscores")
	}
	if after < NoStream || after > maxRevision {
		return invalid("the revision is out of range")
	}
	return nil
}

// CheckLimit checks the limit of Log.ReadAll, Log.Skip and Subscription.Next.
func CheckLimit(limit int) error {
	if limit < 1 {
		return invalid("the limit must be at least 1")
	}
	return nil
}

// CheckErase checks the argument of Log.Erase.
func CheckErase(stream string) error {
	if !Erasable(stream) {
		return invalid("only streams named " + ErasablePrefix + "* can be erased")
	}
	return CheckReadStream(stream, NoStream)
}

// CheckInOrder checks the argument of Log.AppendInOrder.
func CheckInOrder(records []Record) error {
	for _, r := range records {
		if err := CheckAppend(r.Stream, r.Revision-1, []Event{r.Event}); err != nil {
			return err
		}
	}
	return nil
}

// CheckLast checks the arguments of Log.Last.
func CheckLast(streams []string) error {
	for _, stream := range streams {
		if err := CheckReadStream(stream, NoStream); err != nil {
			return err
		}
	}
	return nil
}

// CheckRemove checks the argument of Log.Remove.
func CheckRemove(records []Record) error {
	for _, r := range records {
		if Erasable(r.Stream) {
			return invalid("streams named " + ErasablePrefix + "* can only be erased")
		}
		if err := CheckReadStream(r.Stream, r.Revision); err != nil {
			return err
		}
	}
	return nil
}

// validType admits what Postgres can store as text and EventStoreDB does not
// take for one of its own events.
func validType(name string) bool {
	return name != "" && name[0] != '$' && utf8.ValidString(name) && !strings.Contains(name, "\x00")
}

func invalid(reason string) error { return fmt.Errorf("%w: %s", ErrInvalid, reason) }
