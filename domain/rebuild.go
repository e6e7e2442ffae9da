package domain

import (
	"time"

	"github.com/google/uuid"
)

// ProjectionsRebuilt records that read models were built anew from the log, and now serve.
type ProjectionsRebuilt struct {
	Projections []string  `json:"projections"`
	StartedAt   time.Time `json:"started_at"`
}

// SinceFormat implements Versioned.
func (ProjectionsRebuilt) SinceFormat() int { return Format2 }

var rebuildEvents = []Event{ProjectionsRebuilt{}}

// RebuildStream holds one ProjectionsRebuilt.
func RebuildStream(id uuid.UUID) Stream { return stream("rebuild", id.String()) }
