package esdbtest

import (
	"encoding/json"
	"math"
	"strings"
	"time"

	"github.com/google/uuid"
)

const (
	// metadataPrefix starts the name of the stream that holds another's metadata.
	metadataPrefix = "$$"
	// softDeleted is the TruncateBefore of a stream that was deleted and may be written again.
	softDeleted int64 = math.MaxInt64
)

// retention is the part of a stream's metadata that hides events from reads by
// name. They stay in $all until a scavenge.
type retention struct {
	TruncateBefore int64 `json:"$tb,omitzero"`
	MaxCount       int64 `json:"$maxCount,omitzero"`
	MaxAgeSeconds  int64 `json:"$maxAge,omitzero"`
}

// retentionOf reads the newest of a stream's metadata events.
func retentionOf(stream string, metadata []*entry) (r retention) {
	if strings.HasPrefix(stream, metadataPrefix) {
		return retention{MaxCount: 1}
	}
	if len(metadata) > 0 {
		_ = json.Unmarshal(metadata[len(metadata)-1].data, &r) // The server ignores metadata that it cannot parse.
	}
	return r
}

// firstKept returns the index of the first of a stream's events that is not hidden.
func (r retention) firstKept(events []*entry, now time.Time) int {
	first := min(r.TruncateBefore, int64(len(events)))
	if r.MaxCount > 0 {
		first = max(first, int64(len(events))-r.MaxCount)
	}
	oldest := now.Add(-time.Duration(r.MaxAgeSeconds) * time.Second)
	for r.MaxAgeSeconds > 0 && first < int64(len(events)) && events[first].created.Before(oldest) {
		first++
	}
	return int(first)
}

func (r retention) event() entry {
	data, _ := json.Marshal(r) // Numbers always encode.
	return entry{id: uuid.New(), eventType: "$metadata", contentType: "application/json", data: data}
}

func tombstoned(events []*entry) bool {
	return len(events) > 0 && events[len(events)-1].revision == tombstoneRevision
}
