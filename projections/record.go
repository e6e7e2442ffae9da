package projections

import (
	"cmp"
	"context"
	"errors"
	"strings"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
)

// record puts a finished rebuild into the audit trail. It comes last, so that a rebuild which is
// refused leaves the log as it was. A log of format 1, or one whose writes are stopped, takes no
// such event, and the rebuild stands without it.
func (r *rebuild) record(ctx context.Context) {
	rebuilt := domain.ProjectionsRebuilt{StartedAt: r.startedAt.UTC().Truncate(time.Millisecond)}
	for _, sh := range r.shadows {
		rebuilt.Projections = append(rebuilt.Projections, nameOf(sh.live.definition.Schema))
	}
	_, err := r.journal.Append(ctx, journal.Write{Stream: domain.RebuildStream(uuid.New()), Expected: eventlog.NoStream,
		Events: []domain.Event{rebuilt}, At: r.now().UTC().Truncate(time.Millisecond), Actor: cmp.Or(r.options.By, domain.System)})
	if err != nil && !errors.Is(err, domain.ErrNeedsUpgrade) {
		r.logger.Warn("the rebuild is done, but the audit trail has no event for it", "error", err)
	}
}

// The end of a rebuild is kept as its schema's comment. A column would change the tables of released versions.
const rebuiltPrefix = "rebuilt at "

func markRebuiltSQL(schema string, at time.Time) string {
	return `COMMENT ON SCHEMA ` + schema + ` IS '` + rebuiltPrefix + at.UTC().Format(time.RFC3339) + `'`
}

// rebuiltAt is zero for tables that no rebuild made.
func rebuiltAt(comment string) time.Time {
	at, _ := time.Parse(time.RFC3339, strings.TrimPrefix(comment, rebuiltPrefix))
	return at
}
