// Package eventlog is the contract between Grantlog and its log: streams of
// bytes in one total order. The sub-packages esdb and postgres implement it,
// and logtest holds both to it.
package eventlog

import (
	"context"
	"errors"

	"github.com/google/uuid"
)

// Position orders all events. Positions rise but are not consecutive, and
// zero comes before every event. The distance between two means nothing: see Census.
type Position uint64

// Revision numbers the events of one stream from zero.
type Revision int64

// NoStream is the revision of a stream that was never written.
const NoStream Revision = -1

// ErasablePrefix starts the name of every stream that Erase accepts. Such a
// stream is read only by name: ReadAll, Head and Subscribe leave it out.
const ErasablePrefix = "userkey-"

// Event is what a writer appends. Data and Metadata come back byte for byte.
type Event struct {
	ID       uuid.UUID
	Type     string
	Data     []byte
	Metadata []byte
}

// Record is an event at its place in the log. Stream has no store prefix.
type Record struct {
	Event
	Stream   string
	Revision Revision
	Position Position
}

// Checkpoint names the last event that a subscriber handled. The zero value
// is the start of the log.
type Checkpoint struct {
	Position Position
	EventID  uuid.UUID
}

// Checkpoint is where a subscriber stands once it has handled r.
func (r Record) Checkpoint() Checkpoint { return Checkpoint{Position: r.Position, EventID: r.ID} }

var (
	// ErrConflict means the stream was not at the expected revision. It can
	// come just before the winning event is readable.
	ErrConflict = errors.New("the stream is not at the expected revision")
	// ErrErased means the stream was erased for good.
	ErrErased = errors.New("the stream was erased")
	// ErrUnavailable means the store did not answer. After an Append the
	// outcome is unknown, and repeating the same append is safe.
	ErrUnavailable = errors.New("the event log is unavailable")
	// ErrCheckpointLost means the log does not hold the checkpoint's event at
	// its position: this is another log, or one restored from a backup.
	ErrCheckpointLost = errors.New("the event log does not hold the checkpoint's event")
)

// Log is an append-only store of streams. Every call obeys its context, every
// read sees every acknowledged append, and the log works again by itself after
// an outage of any length. A call made during an outage fails with
// ErrUnavailable and does not wait for the outage to end.
type Log interface {
	// Append adds events to one stream, atomically, if its last event is
	// number expected, and returns the position of the last one. Repeating an
	// append with the same ids and expected revision succeeds, writes nothing
	// and returns the same position.
	Append(ctx context.Context, stream string, expected Revision, events ...Event) (Position, error)

	// AppendInOrder writes each record at its revision, in the order given. It is for an import,
	// into a log with no other writer: an empty stream may begin at any revision, and a conflict
	// may leave some of the records written. Repeating it writes nothing twice.
	AppendInOrder(ctx context.Context, records []Record) error

	// ReadStream returns the stream's events after the given revision; pass
	// NoStream for all of them. A stream that was never written is empty.
	ReadStream(ctx context.Context, stream string, after Revision) ([]Record, error)

	// Last returns the newest event of each stream. An empty or erased one has the revision NoStream.
	Last(ctx context.Context, streams ...string) ([]Record, error)

	// ReadAll returns up to limit events after a position that this log gave
	// out, in order. Fewer than limit means the end was reached.
	ReadAll(ctx context.Context, after Position, limit int) ([]Record, error)

	// Skip is ReadAll for a caller who only counts. It returns how many events that
	// would give, and the position of the last, or after if there is none.
	Skip(ctx context.Context, after Position, limit int) (last Position, events int, err error)

	// Head returns the position of the newest event, or zero if there is none.
	Head(ctx context.Context) (Position, error)

	// Verify fails with ErrCheckpointLost unless the checkpoint's event is at
	// its position. Every log holds the zero checkpoint, and needs no I/O to say so.
	Verify(ctx context.Context, checkpoint Checkpoint) error

	// Subscribe follows the log from just after the checkpoint. It does no
	// I/O itself; the first Next reports any problem.
	Subscribe(from Checkpoint) Subscription

	// Erase destroys a stream named with ErasablePrefix, written or not. Reads
	// and appends then fail with ErrErased. Erasing twice is no error.
	Erase(ctx context.Context, stream string) error

	// Remove takes events out of the log, and is safe to repeat. They are given oldest first, without their bytes,
	// and each with or after all earlier ones of its stream. ReadStream and Last no longer return them, but ReadAll
	// and subscriptions may, for any length of time. An append that races with it is kept or conflicts.
	// A stream that loses all its events may refuse appends for good.
	Remove(ctx context.Context, records []Record) error

	// Close releases connections. Calls in flight fail with ErrUnavailable.
	Close()
}

// Subscription yields every event once, in order. It is for one goroutine.
type Subscription interface {
	// Next waits for at least one event and returns up to limit of those that
	// have arrived. After ErrUnavailable or the end of ctx, calling it again
	// continues where it stopped. The subscription's place is checked against
	// the log on every reconnection; a mismatch is ErrCheckpointLost.
	Next(ctx context.Context, limit int) ([]Record, error)

	// Close ends the subscription.
	Close()
}
