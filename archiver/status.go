package archiver

import (
	"context"
	"fmt"
	"time"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/archive"
	"github.com/grantlog/grantlog/internal/eventlog"
)

const troubleNote = "archive trouble"

// Status is where history is.
type Status struct {
	// Archive is its URL, or empty if nothing is ever removed.
	Archive            string `json:"archive,omitzero"`
	LiveHistorySeconds int64  `json:"live_history_seconds"`
	// KeepSeconds is absent if files are kept for ever.
	KeepSeconds int64 `json:"archive_keep_seconds,omitzero"`

	LiveSize eventlog.Size `json:"live_size"`
	// These leave out what has expired.
	ArchivedEvents int64 `json:"archived_events"`
	ArchiveFiles   int   `json:"archive_files"`
	ArchiveBytes   int64 `json:"archive_bytes"`
	ExpiredEvents  int64 `json:"expired_events"`

	// Horizon is where the live log's traffic begins, and Begins where history does if some has expired.
	Horizon *Point `json:"horizon,omitzero"`
	Begins  *Point `json:"begins,omitzero"`
	Trouble
}

// Point is the end of a seal's range.
type Point struct {
	Seal     int64     `json:"seal"`
	SealedAt time.Time `json:"sealed_at"`
}

func (p Point) String() string {
	return fmt.Sprintf("seal %d, of %s", p.Seal, p.SealedAt.UTC().Format(time.RFC3339))
}

// Trouble is what the latest run, on any node, could not do.
type Trouble struct {
	HeldBy       string `json:"held_by,omitzero"`
	ExpiryHeldBy string `json:"expiry_held_by,omitzero"`
	Error        string `json:"error,omitzero"`
}

func (r *run) noteTrouble(ctx context.Context, failure error) {
	trouble := Trouble{ExpiryHeldBy: r.ExpiryHeldBy}
	if r.OlderThan >= r.Policy.LiveHistory { // Within the window it is usual for something to be unfinished.
		trouble.HeldBy = r.HeldBy
	}
	if failure != nil {
		trouble.Error = failure.Error()
	}
	_ = r.Scratch.Put(ctx, troubleNote, trouble, time.Hour) // The run's own error is the one to report.
}

// Status reads only the log and Postgres, and no traffic.
func (a *Archiver) Status(ctx context.Context) (Status, error) {
	c := a.config
	status := Status{LiveHistorySeconds: int64(c.Policy.LiveHistory.Seconds()), KeepSeconds: int64(c.Policy.Keep.Seconds())}
	if store := c.History.Store(); store != nil {
		status.Archive = store.String()
	}
	view, err := c.History.View(ctx)
	if err == nil {
		status.LiveSize, err = c.Inspector.Size(ctx)
	}
	if err == nil {
		_, err = c.Scratch.Get(ctx, troubleNote, &status.Trouble)
	}
	status.ArchiveFiles, status.ExpiredEvents = len(view.Files), view.Expired.Ends.Events
	status.Horizon, status.Begins = pointAt(view.Horizon), pointAt(view.Expired.Ends)
	for _, file := range view.Files {
		status.ArchivedEvents, status.ArchiveBytes = status.ArchivedEvents+file.Events, status.ArchiveBytes+file.Bytes+file.SummaryBytes
	}
	return status, err
}

func pointAt(horizon domain.Horizon) *Point {
	if horizon.Seal == 0 {
		return nil
	}
	return &Point{Seal: horizon.Seal, SealedAt: horizon.SealedAt}
}

// Check fails unless the store takes files, and has the newest that the log lists.
func (a *Archiver) Check(ctx context.Context) error {
	view, err := a.config.History.View(ctx)
	if err == nil {
		err = view.CheckStore(ctx)
	}
	if err != nil {
		return err
	}
	return archive.Probe(ctx, a.config.History.Store())
}
