package trouble

import (
	"context"
	"log/slog"
	"slices"
	"sync"
	"time"
)

// Settle is how long a trouble must stay away to be over, so that one which comes and goes is logged once.
const Settle = 5 * time.Second

// Trouble is a cause that holds now. Anyone may see it.
type Trouble struct {
	Cause   string    `json:"cause"`
	Meaning string    `json:"meaning"`
	Since   time.Time `json:"since"`
}

// Board keeps one node's troubles, and logs when each begins and ends.
type Board struct {
	now    func() time.Time
	logger *slog.Logger

	mu sync.Mutex
	// reported has an error for each cause that was met since the last review.
	reported map[*Cause]error
	current  map[*Cause]episode
}

type episode struct{ began, lastSeen time.Time }

// NewBoard returns a board without troubles.
func NewBoard(now func() time.Time, logger *slog.Logger) *Board {
	return &Board{now: now, logger: logger, reported: map[*Cause]error{}, current: map[*Cause]episode{}}
}

type boardKey struct{}

// WithBoard has Report under ctx go to a board.
func WithBoard(ctx context.Context, b *Board) context.Context {
	return context.WithValue(ctx, boardKey{}, b)
}

// Report is Board.Report for the board in ctx, if there is one.
func Report(ctx context.Context, err error) {
	if b, found := ctx.Value(boardKey{}).(*Board); found {
		b.Report(err)
	}
}

// Report keeps an error for the next Review, if it has a cause.
func (b *Board) Report(err error) {
	if cause := Of(err); cause != nil {
		b.mu.Lock()
		defer b.mu.Unlock()
		b.reported[cause] = err
	}
}

// Review begins the troubles that were reported, and ends those that have settled. It returns the causes that were reported.
func (b *Board) Review() (seen []*Cause) {
	b.mu.Lock()
	defer b.mu.Unlock()
	now, explained := b.now(), false
	for _, cause := range All { // Faults come first.
		e, known := b.current[cause]
		if err := b.reported[cause]; err != nil && !(cause.Kind == Symptom && explained) {
			if !known {
				e.began = now
				b.logBeginning(cause, err)
			}
			e.lastSeen, known, seen = now, true, append(seen, cause)
			b.current[cause] = e
		} else if known && now.Sub(e.lastSeen) >= Settle {
			b.logger.Info("trouble is over", "cause", cause.Name, "lasted", e.lastSeen.Sub(e.began).Round(time.Second).String())
			delete(b.current, cause)
		}
		explained = explained || known && cause.Kind == Fault
	}
	clear(b.reported)
	return seen
}

func (b *Board) logBeginning(cause *Cause, err error) {
	level := slog.LevelWarn
	if cause == Building { // Any start may take a while.
		level = slog.LevelInfo
	}
	b.logger.Log(context.Background(), level, "trouble: "+cause.Meaning, "cause", cause.Name, "cure", cause.Cure, "error", err)
}

// Suspects reports whether a fault or a symptom holds, or has just been reported.
func (b *Board) Suspects() bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	return slices.ContainsFunc(All, func(cause *Cause) bool {
		_, holds := b.current[cause]
		return cause.Kind != Limit && (holds || b.reported[cause] != nil)
	})
}

// Troubles lists what holds, faults first.
func (b *Board) Troubles() (troubles []Trouble) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, cause := range All {
		if e, known := b.current[cause]; known {
			troubles = append(troubles, Trouble{Cause: cause.Name, Meaning: cause.Meaning, Since: e.began.UTC().Truncate(time.Second)})
		}
	}
	return troubles
}
