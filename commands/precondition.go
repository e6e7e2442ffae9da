package commands

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"slices"
	"time"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
)

// RevisionOf names the content of a view, which must encode as JSON. Unlike a stream's
// length, it stays the same through events that change nothing in the view.
func RevisionOf(view any) string {
	hash := sha256.New()
	_ = json.NewEncoder(hash).Encode(view) // Views are plain data, and a hash takes any write.
	return hex.EncodeToString(hash.Sum(nil)[:16])
}

// Precondition ties a command to what its caller was shown of a stream.
type Precondition[S domain.State[S]] struct {
	Stream domain.Stream
	// View picks what was shown from a state, and Revision is the RevisionOf that.
	View     func(S) any
	Revision string
}

// ErrChanged is what every Changed matches.
var ErrChanged = domain.Refuse(domain.PreconditionFailed, "this has changed since it was read: read it again, and send its new ETag as If-Match")

// Changed refuses a command whose Precondition does not hold.
type Changed[S any] struct {
	// Shown is the state that the caller saw, or nil if the stream never had that revision.
	Shown *S
	Now   S
}

func (*Changed[S]) Error() string { return ErrChanged.Error() }

// Unwrap returns ErrChanged.
func (*Changed[S]) Unwrap() error { return ErrChanged }

type preconditionsKey struct{}

// preconditions belongs to one command, whose steps run one after another.
type preconditions struct {
	all []any
	// spent is set by the command's first write to one of the streams. Its later steps must finish what that began.
	spent bool
}

// WithPrecondition returns a context for one command. Execute then checks the precondition on the
// very state that it appends to. A decision that refuses, or has nothing to write, is not checked.
func WithPrecondition[S domain.State[S]](ctx context.Context, p Precondition[S]) context.Context {
	var earlier []any
	if set, ok := ctx.Value(preconditionsKey{}).(*preconditions); ok {
		earlier = set.all
	}
	return context.WithValue(ctx, preconditionsKey{}, &preconditions{all: append(slices.Clip(earlier), p)})
}

// preconditionOn returns a nil set unless a precondition on the stream is still to be checked.
func preconditionOn[S domain.State[S]](ctx context.Context, stream domain.Stream) (Precondition[S], *preconditions) {
	if set, ok := ctx.Value(preconditionsKey{}).(*preconditions); ok && !set.spent {
		for _, each := range set.all {
			if p, ok := each.(Precondition[S]); ok && p.Stream == stream {
				return p, set
			}
		}
	}
	return Precondition[S]{}, nil
}

func spendPreconditions[S domain.State[S]](ctx context.Context, stream domain.Stream) {
	if _, set := preconditionOn[S](ctx, stream); set != nil {
		set.spent = true
	}
}

func underPrecondition[S domain.State[S]](ctx context.Context, r *Runner, stream domain.Stream, decide Decision[S]) Decision[S] {
	p, set := preconditionOn[S](ctx, stream)
	if set == nil {
		return decide
	}
	return func(state S, now time.Time) ([]domain.Event, error) {
		events, refusal := decide(state, now)
		if len(events) == 0 || p.holds(state) {
			return events, refusal
		}
		return nil, p.refuse(ctx, r, state)
	}
}

func (p Precondition[S]) holds(state S) bool { return RevisionOf(p.View(state)) == p.Revision }

// refuse replays the stream to find what the caller saw, so that they can be told what changed.
func (p Precondition[S]) refuse(ctx context.Context, r *Runner, now S) error {
	entries, err := r.journal.Read(ctx, p.Stream, eventlog.NoStream)
	if err != nil {
		return err
	}
	var past S
	for _, entry := range entries {
		if p.holds(past) {
			return &Changed[S]{Shown: &past, Now: now}
		}
		past = past.Evolve(entry.Event, entry.Time)
	}
	return &Changed[S]{Now: now}
}
