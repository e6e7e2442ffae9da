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
	"github.com/grantlog/grantlog/internal/journal"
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
	// Shown is the state that the caller saw, or nil if the stream's recent events do not lead to it.
	// Only its View is sure to be as it was.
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

func decideUnderPrecondition[S domain.State[S]](ctx context.Context, r *Runner, stream domain.Stream, on journal.Snapshot[S], now time.Time, decide Decision[S]) ([]domain.Event, error) {
	p, set := preconditionOn[S](ctx, stream)
	events, refusal := decide(on.State, now)
	if set == nil || len(events) == 0 || p.holds(on.State) {
		return events, refusal
	}
	return nil, p.refuse(ctx, r, on)
}

func (p Precondition[S]) holds(state S) bool { return RevisionOf(p.View(state)) == p.Revision }

// lookBack is how many of a stream's events refuse reads. An app's are large, but each change holds all its settings.
func lookBack(stream domain.Stream) int64 {
	if stream.Kind() == domain.AppKind {
		return 20
	}
	return 1000
}

// refuse replays the stream's recent events to find what the caller saw, so that they can be told
// what changed. Where older events are left out, the empty state and then the present one stand in
// for them. That is a guess, which the revision's hash confirms or not.
func (p Precondition[S]) refuse(ctx context.Context, r *Runner, now journal.Snapshot[S]) error {
	skipped := max(0, now.Length-lookBack(p.Stream))
	entries, err := r.journal.Read(ctx, p.Stream, eventlog.Revision(skipped-1))
	if err != nil {
		return err
	}
	starts := []S{*new(S)}
	if skipped > 0 {
		starts = append(starts, now.State)
	}
	for _, past := range starts {
		for _, entry := range entries {
			if p.holds(past) {
				return &Changed[S]{Shown: &past, Now: now.State}
			}
			past = past.Evolve(entry.Event, entry.Time)
		}
	}
	return &Changed[S]{Now: now.State}
}
