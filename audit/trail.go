// Package audit reads the log for people who need to know what happened.
package audit

import (
	"context"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
)

// Trail is the log as an audit trail.
type Trail struct{ journal *journal.Journal }

// New returns the trail of a journal.
func New(j *journal.Journal) *Trail { return &Trail{journal: j} }

// Record is one event as it is shown. Personal fields are open; secrets stay sealed.
type Record struct {
	Position  eventlog.Position `json:"position"`
	Time      time.Time         `json:"time"`
	Type      string            `json:"type"`
	Stream    domain.Stream     `json:"stream"`
	Revision  eventlog.Revision `json:"revision"`
	ID        uuid.UUID         `json:"id"`
	Actor     domain.ActorKind  `json:"actor"`
	ActorID   uuid.UUID         `json:"actor_id,omitzero"`
	RequestID string            `json:"request_id,omitzero"`
	Reason    string            `json:"reason,omitzero"`
	IP        string            `json:"ip,omitzero"`
	UserAgent string            `json:"user_agent,omitzero"`
	Data      domain.Event      `json:"data"`
}

// Head returns the position of the newest event.
func (t *Trail) Head(ctx context.Context) (eventlog.Position, error) { return t.journal.Head(ctx) }

// After returns up to limit events after a position, oldest first.
func (t *Trail) After(ctx context.Context, position eventlog.Position, limit int) ([]Record, error) {
	entries, err := t.journal.ReadAll(ctx, position, limit)
	if err != nil {
		return nil, err
	}
	records := make([]Record, len(entries))
	for i, entry := range entries {
		origin, err := t.journal.OriginOfEntry(ctx, entry)
		if err != nil {
			return nil, err
		}
		records[i] = Record{Position: entry.Position, Time: entry.Time, Type: journal.TypeOf(entry.Event), Stream: entry.Stream,
			Revision: entry.Revision, ID: entry.ID, Actor: entry.Actor, ActorID: entry.ActorID, RequestID: origin.RequestID,
			Reason: origin.Reason, IP: origin.IP, UserAgent: origin.UserAgent, Data: entry.Event}
	}
	return records, nil
}
