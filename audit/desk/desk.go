// Package desk is the audit trail as a server offers it: to admins and auditors,
// a page at a time, and through the read model.
package desk

import (
	"context"
	"errors"
	"iter"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/audit"
	"github.com/grantlog/grantlog/audit/access"
	"github.com/grantlog/grantlog/audit/findings"
	"github.com/grantlog/grantlog/audit/index"
	"github.com/grantlog/grantlog/audit/seal"
	"github.com/grantlog/grantlog/commands"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
)

// Desk answers questions about the past. Its callers have checked that the
// asker may inspect; a change checks its own actor.
type Desk struct {
	Log      eventlog.Log
	Trail    *audit.Trail
	Index    *index.Index
	Sealer   *seal.Sealer
	Commands *commands.Service
	Now      func() time.Time
}

// Resolve checks a query.
func (d *Desk) Resolve(ctx context.Context, q audit.Query) (audit.Filter, error) {
	return d.Trail.Resolve(ctx, q, d.Now())
}

// Search returns a page of events. A plain feed comes from the log alone, and so
// goes on while the read model is being built.
func (d *Desk) Search(ctx context.Context, f audit.Filter, p index.Paging) ([]audit.Record, error) {
	if p.Cursor > 0 && !p.NewestFirst {
		if _, err := d.Trail.HeadFrom(ctx, p.Cursor); err != nil {
			return nil, err
		}
	}
	if !f.Empty() || p.NewestFirst {
		return d.Index.Search(ctx, f, p)
	}
	records, err := d.Trail.Fetch(ctx, audit.Run{After: p.Cursor, Length: p.Size})
	if errors.Is(err, eventlog.ErrInvalid) {
		err = domain.Refuse(domain.InvalidRequest, "cursor must be the position of an event")
	}
	return records, err
}

// Activity counts the events that a filter picks, over time.
func (d *Desk) Activity(ctx context.Context, f audit.Filter) ([]index.Bucket, error) {
	return d.Index.Activity(ctx, f, d.Now())
}

// Explain tells the story of a code, a token or a grant id.
func (d *Desk) Explain(ctx context.Context, token string) (access.Story, error) {
	return access.Explain(ctx, d.Trail, token, d.Now())
}

// Access says who could reach what, for up to so many users after one. A page
// may be empty and still have a next.
func (d *Desk) Access(ctx context.Context, f audit.Filter, after uuid.UUID, users int) (_ []access.Reach, next uuid.UUID, err error) {
	q, err := access.Ask(f, d.Now())
	if err != nil {
		return nil, next, err
	}
	candidates, next, err := d.Index.Candidates(ctx, q, after, users)
	if err != nil {
		return nil, next, err
	}
	reaches, err := collect(access.Among(ctx, d.Trail, q, candidates))
	return reaches, next, err
}

// The rules need what came before a period to know what is new in it. They see
// a day of that, and then as much more as one request can read.
const (
	findingsLeadTime   = 24 * time.Hour
	findingsLeadEvents = 200_000
)

// Findings runs the rules. partial says that they did not see the log from its start.
func (d *Desk) Findings(ctx context.Context, f audit.Filter) (_ []findings.Finding, partial bool, err error) {
	var after eventlog.Position
	if !f.Since.IsZero() {
		if after, err = d.Index.PositionBefore(ctx, f.Since.Add(-findingsLeadTime), findingsLeadEvents); err != nil {
			return nil, false, err
		}
	}
	found, err := collect(findings.Find(ctx, d.Trail, f, after))
	return found, after > 0, tooLong(err, "give a later since, or run `grantlog audit findings`")
}

// Verify checks the chain of seals.
func (d *Desk) Verify(ctx context.Context, kept seal.Receipt) (seal.Report, error) {
	report, err := seal.VerifyLog(ctx, d.Log, kept, nil)
	return report, tooLong(err, "run `grantlog audit verify`")
}

func tooLong(err error, cure string) error {
	if errors.Is(err, context.DeadlineExceeded) {
		return domain.Refuse(domain.InvalidRequest, "the log could not be read within one request: %s", cure)
	}
	return err
}

func collect[T any](items iter.Seq2[T, error]) ([]T, error) {
	all := []T{}
	for item, err := range items {
		if err != nil {
			return nil, err
		}
		all = append(all, item)
	}
	return all, nil
}
