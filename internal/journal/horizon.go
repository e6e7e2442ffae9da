package journal

import (
	"context"
	"errors"

	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/horizon"
)

// ErrBehindHorizon means that events which a subscriber has yet to see have left the live log. It must start over.
var ErrBehindHorizon = errors.New("the horizon has passed the read model's checkpoint")

// Horizon finds the log's horizon.
func (j *Journal) Horizon() *horizon.Finder { return j.horizon }

// Archived reports whether a subscriber's entry is a lasting event at or below the horizon. The traffic around it is gone.
func (e Entry) Archived() bool { return e.Position < e.Horizon.Position }

// Checkpoint is where a subscriber stands once it has handled the entry. Below the horizon it has the id of the
// first event above, which tells a subscriber that began after the horizon moved from one that the horizon passed.
func (e Entry) Checkpoint() eventlog.Checkpoint {
	if e.Archived() {
		return eventlog.Checkpoint{Position: e.Position, EventID: e.Horizon.EventID}
	}
	return eventlog.Checkpoint{Position: e.Position, EventID: e.ID}
}

// Passes reports whether the horizon, as the entry knows it, has taken events from a subscriber at a checkpoint.
func (e Entry) Passes(checkpoint eventlog.Checkpoint) bool {
	return 0 < checkpoint.Position && checkpoint.Position < e.Horizon.Position && checkpoint.EventID != e.Horizon.EventID
}

// verify checks that a subscriber can go on from a checkpoint.
func (j *Journal) verify(ctx context.Context, checkpoint eventlog.Checkpoint) (horizon.Line, error) {
	line, err := j.horizon.Find(ctx)
	switch {
	case err != nil:
		return line, err
	case Entry{Horizon: line.Next.Checkpoint()}.Passes(checkpoint):
		return line, ErrBehindHorizon
	case checkpoint.Position < line.Position():
		return line, nil
	}
	return line, j.log.Verify(ctx, checkpoint)
}
