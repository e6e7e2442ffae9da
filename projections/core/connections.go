package core

import (
	"context"
	"iter"
	"slices"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/seq"
	"github.com/grantlog/grantlog/projections"
)

// connectionsAtOnce is enough for a page, and for the look at whether there is another.
const connectionsAtOnce = projections.DefaultPageSize + 1

var (
	connectedSQL = inSchema(`
		SELECT a.id, (SELECT used_at FROM core.oauth_uses WHERE id = c.id) AS used_at
		FROM core.oauth_consents c JOIN core.oauth_apps a ON a.id = c.app_id
		WHERE c.user_id = $1 AND c.given AND a.status <> 'deleted' ORDER BY used_at DESC NULLS FIRST, a.id`)
	connectionsSQL = inSchema(`
		SELECT c.state, a.state, asked.used_at FROM unnest($2::uuid[], $3::timestamptz[]) WITH ORDINALITY AS asked (id, used_at, n)
		JOIN core.oauth_consents c ON c.user_id = $1 AND c.app_id = asked.id AND c.given JOIN core.oauth_apps a ON a.id = asked.id ORDER BY n`)
)

// Connection is an app that a user has allowed.
type Connection struct {
	Consent domain.Consent
	App     domain.App
	// UsedAt is when the app last got tokens, or nil if it never did.
	UsedAt *time.Time
}

// Connections yields the apps that a user allows now: the unused ones, and then the last used first.
// It begins after an app, if that is among them. Since every refresh changes that order, it
// first fixes the order of the ids, and then reads the apps a few at a time.
func (c *Model) Connections(ctx context.Context, user, after uuid.UUID) iter.Seq2[Connection, error] {
	var apps [][16]byte
	var usedAt []*time.Time
	var app [16]byte
	var row Connection
	err := c.readRows(ctx, connectedSQL, ids(user), []any{&app, &row.UsedAt}, func() { apps, usedAt = append(apps, app), append(usedAt, row.UsedAt) })
	from := slices.Index(apps, [16]byte(after)) + 1
	return seq.Batches(func() (batch []Connection, more bool, _ error) {
		if err != nil || from == len(apps) {
			return nil, false, err
		}
		to := min(from+connectionsAtOnce, len(apps))
		err = c.readRows(ctx, connectionsSQL, append(ids(user), apps[from:to], usedAt[from:to]),
			[]any{projections.ScanJSON(&row.Consent), projections.ScanJSON(&row.App), &row.UsedAt}, func() { batch = append(batch, row) })
		from = to
		return batch, true, err
	})
}

// ConnectionsPage is the first page of Connections.
func (c *Model) ConnectionsPage(ctx context.Context, user, after uuid.UUID) (projections.Page[Connection], error) {
	return projections.FirstPage(c.Connections(ctx, user, after), func(row Connection) uuid.UUID { return row.App.ID })
}
