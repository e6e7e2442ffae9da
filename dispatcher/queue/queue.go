// Package queue is the deliveries read model: what is to be sent, derived from
// the log alone, and the leases by which nodes share the sending.
//
// Deliveries that must keep their order form a lane. A node leases a lane,
// attempts its deliveries, appends the outcomes to the log, and lets go only
// once they show here.
package queue

import (
	_ "embed"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/database"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/projections"
)

// Schema holds the read model.
const Schema = "grantlog_deliveries_v1"

//go:embed tables.sql
var tables string

// Definition says how the read model is built.
func Definition() projections.Definition {
	return projections.Definition{Schema: Schema, Tables: tables, Apply: apply, Prunable: map[string]string{
		"deliveries": fmt.Sprintf("replayed.status <> 'pending' AND replayed.created_at < clock.now - interval '%.0f s'", domain.DeliveryRetention.Seconds()),
		"sessions":   "replayed.expires_at < clock.now",
	}}
}

// Queue is one node's access to the read model.
type Queue struct {
	pool *pgxpool.Pool
	node uuid.UUID
	// takesMail is false on a node that leaves mail to others.
	takesMail bool
}

// New returns a queue that holds no leases.
func New(pool *pgxpool.Pool, takesMail bool) *Queue {
	return &Queue{pool: pool, node: uuid.New(), takesMail: takesMail}
}

// Item is a delivery with its place in the log.
type Item struct {
	domain.Delivery
	// Position is that of the event that caused it.
	Position eventlog.Position `json:"position"`
	// Revision is that of its own stream.
	Revision eventlog.Revision `json:"revision"`
}

// Stamp says which copy of the read model answered, and how far it had come.
type Stamp struct {
	// Copy changes on a rebuild, and when Postgres restarts or fails over.
	Copy       string
	Checkpoint eventlog.Checkpoint
}

const stampColumns = `epoch::text || extract(epoch FROM pg_postmaster_start_time()), position, event_id`

func (s *Stamp) fields(more ...any) []any {
	return append([]any{&s.Copy, &s.Checkpoint.Position, &s.Checkpoint.EventID}, more...)
}

// Continues reports whether the copy still holds all that it held earlier.
func (s Stamp) Continues(earlier Stamp) bool {
	return s.Copy == earlier.Copy && s.Checkpoint.Position >= earlier.Checkpoint.Position
}

// inSchema lets a query write "queue." for the versioned schema.
func inSchema(sql string) string { return strings.ReplaceAll(sql, "queue.", Schema+".") }

// explained reports tables that are being made anew as projections.ErrStale.
func explained(action string, err error) error {
	switch {
	case err == nil:
		return nil
	case database.Missing(err), errors.Is(err, pgx.ErrNoRows):
		return projections.ErrStale
	}
	return fmt.Errorf("%s: %w", action, err)
}

// retainedSince is the creation time of the oldest delivery that can be sent again.
func retainedSince(now time.Time) time.Time { return now.Add(-domain.DeliveryRetention) }
