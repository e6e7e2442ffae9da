package projections

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/grantlog/grantlog/internal/database"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
)

// Status is how far a projection has come, beside the log's newest event.
type Status struct {
	Name     string            `json:"name"`
	Schema   string            `json:"schema"`
	Position eventlog.Position `json:"position"`
	Head     eventlog.Position `json:"head"`
	// LagSeconds is the age of the oldest event that it lacks.
	LagSeconds float64 `json:"lag_seconds"`
	// Holder is the host and process that applied the last batch.
	Holder string `json:"holder"`
	// Lost says that the log does not hold its last event.
	Lost bool `json:"lost,omitzero"`
	// OtherRelease marks a version that this release does not use.
	OtherRelease bool `json:"other_release,omitzero"`
	// RebuiltAt is when the rebuild that made these tables ended, if one did.
	RebuiltAt time.Time `json:"rebuilt_at,omitzero"`
	Failure
	Rebuild *RebuildStatus `json:"rebuild,omitzero"`
}

// Failure is the latest error, which may be long past.
type Failure struct {
	LastError   string    `json:"last_error,omitzero"`
	LastErrorAt time.Time `json:"last_error_at,omitzero"`
}

// RebuildStatus is a rebuild that is running, or was interrupted.
type RebuildStatus struct {
	Running bool `json:"running"`
	Progress
	Failure
}

// Behind reports more lag than batching explains.
func (s Status) Behind() bool { return s.LagSeconds > 5 }

// State is the status in a word or two.
func (s Status) State() string {
	switch {
	case s.Rebuild != nil && s.Rebuild.Running:
		return "rebuilding"
	case s.Lost:
		return "not from this log"
	case s.Rebuild != nil:
		return "rebuild interrupted"
	case s.OtherRelease:
		return "another release's"
	case s.Behind():
		return "behind"
	}
	return "current"
}

// Summary is State with a rebuild's progress.
func (s Status) Summary() string {
	switch r := s.Rebuild; {
	case r == nil, r.Counting && !r.Running:
		return s.State()
	case r.Counting:
		return fmt.Sprintf("%s: %d events/s, %s", s.State(), r.PerSecond, r.Outlook())
	case r.Running:
		return fmt.Sprintf("%s: %d%%, %d events/s, %s", s.State(), r.Percent, r.PerSecond, r.Outlook())
	default:
		return fmt.Sprintf("%s at %d%%", s.State(), r.Percent)
	}
}

// LatestFailure is the projection's or its rebuild's.
func (s Status) LatestFailure() Failure {
	if s.Rebuild != nil && s.Rebuild.LastErrorAt.After(s.LastErrorAt) {
		return s.Rebuild.Failure
	}
	return s.Failure
}

// Statuses lists every projection in the database.
func (s *Set) Statuses(ctx context.Context) (statuses []Status, err error) {
	copies, err := s.copies(ctx)
	if err != nil {
		return nil, err
	}
	for _, c := range copies {
		status, checkpoint, progress, err := s.readStatus(ctx, c.schema)
		switch last := len(statuses) - 1; {
		case database.Missing(err): // It was swapped or dropped just now.
			continue
		case err != nil:
		case c.suffix == "":
			err = s.measureLag(ctx, &status, checkpoint)
			statuses = append(statuses, status)
		case c.suffix == shadowSuffix && last >= 0 && statuses[last].Schema == c.lockName():
			statuses[last].Rebuild = &RebuildStatus{Running: c.inUse, Progress: progress, Failure: status.Failure}
		}
		if err != nil {
			return nil, fmt.Errorf("read the status of %s: %w", c.schema, err)
		}
	}
	slices.SortStableFunc(statuses, func(a, b Status) int { return slices.Index(s.Names(), a.Name) - slices.Index(s.Names(), b.Name) })
	return statuses, nil
}

func (s *Set) readStatus(ctx context.Context, schema string) (status Status, checkpoint eventlog.Checkpoint, progress Progress, err error) {
	var failedAt *time.Time
	var comment string
	err = s.pool.QueryRow(ctx, `SELECT position, event_id, holder, error, error_at, progress,
		coalesce(obj_description(to_regnamespace($1), 'pg_namespace'), '') FROM `+schema+`.checkpoint`, schema).
		Scan(&checkpoint.Position, &checkpoint.EventID, &status.Holder, &status.LastError, &failedAt, &progress, &comment)
	status.RebuiltAt = rebuiltAt(comment)
	if failedAt != nil {
		status.LastErrorAt = failedAt.UTC().Truncate(time.Second)
	}
	status.Name, status.Schema, status.Position = nameOf(schema), schema, checkpoint.Position
	status.OtherRelease = !slices.ContainsFunc(s.definitions, func(d Definition) bool { return d.Schema == schema })
	return status, checkpoint, progress, err
}

func (s *Set) measureLag(ctx context.Context, status *Status, checkpoint eventlog.Checkpoint) (err error) {
	status.Head, err = s.journal.HeadFrom(ctx, checkpoint)
	if status.Lost = errors.Is(err, eventlog.ErrCheckpointLost); status.Lost || errors.Is(err, journal.ErrBehindHorizon) {
		status.Head, err = s.journal.Head(ctx)
	}
	if err != nil || status.Lost || status.Head == status.Position {
		return err
	}
	oldest, err := s.journal.TimeAfter(ctx, status.Position)
	if !oldest.IsZero() {
		status.LagSeconds = float64(max(s.now().Sub(oldest), 0).Milliseconds()) / 1000
	}
	return err
}
