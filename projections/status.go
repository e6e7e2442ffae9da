package projections

import (
	"context"
	"fmt"
	"strings"

	"github.com/jackc/pgx/v5"

	"github.com/grantlog/grantlog/internal/eventlog"
)

// Status is how far a projection has come, beside the log's newest event.
type Status struct {
	Name     string            `json:"name"`
	Schema   string            `json:"schema"`
	Position eventlog.Position `json:"position"`
	Head     eventlog.Position `json:"head"`
}

// Statuses lists every projection in the database.
func (c *Core) Statuses(ctx context.Context) ([]Status, error) {
	rows, _ := c.pool.Query(ctx, `SELECT schemaname::text FROM pg_tables WHERE tablename = 'checkpoint' AND schemaname ~ '^grantlog_[a-z]+_v[0-9]+$' ORDER BY 1`)
	schemas, err := pgx.CollectRows(rows, pgx.RowTo[string])
	if err != nil {
		return nil, fmt.Errorf("list the projections: %w", err)
	}
	statuses := make([]Status, len(schemas))
	for i, schema := range schemas {
		statuses[i] = Status{Name: strings.Split(schema, "_")[1], Schema: schema}
		if err := c.pool.QueryRow(ctx, `SELECT position FROM `+schema+`.checkpoint`).Scan(&statuses[i].Position); err != nil {
			return nil, fmt.Errorf("read the checkpoint of %s: %w", schema, err)
		}
	}
	head, err := c.freshness.journal.Head(ctx)
	for i := range statuses {
		statuses[i].Head = head
	}
	return statuses, err
}
