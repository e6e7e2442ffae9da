package core

import (
	"context"
	"time"

	"github.com/google/uuid"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/projections"
)

var revocationsTable = table[domain.Revocation]{name: "revocations", columns: []column[domain.Revocation]{
	{"created_at", "timestamptz", func(r domain.Revocation) any { return r.OrderedAt }},
	{"ordered", "boolean", func(r domain.Revocation) any { return r.Exists() }},
	{"listed", "boolean", func(r domain.Revocation) any { return r.Listed }},
	{"finished", "boolean", func(r domain.Revocation) any { return r.Finished }},
}}

var (
	revocationSQL  = inSchema(`SELECT state FROM core.revocations WHERE id = $1`)
	revocationsSQL = pageSQL("id, state", "revocations", "ordered")
	unfinishedSQL  = inSchema(`SELECT id, state FROM core.revocations WHERE ordered AND NOT finished AND (listed OR created_at > $1) ORDER BY created_at`)
)

// Revocation is an order to end grants, with the id of its stream.
type Revocation struct {
	ID uuid.UUID
	domain.Revocation
}

// Revocation returns an order, or the zero Revocation.
func (c *Model) Revocation(ctx context.Context, id uuid.UUID) (domain.Revocation, error) {
	return readState[domain.Revocation](ctx, c, revocationSQL, id)
}

// Revocations lists orders, newest first.
func (c *Model) Revocations(ctx context.Context, paging projections.Paging) (projections.Page[Revocation], error) {
	orders, err := c.readRevocations(ctx, revocationsSQL, pageArgs(paging)...)
	return pageOf(orders, paging, func(r Revocation) uuid.UUID { return r.ID }), err
}

// UnfinishedRevocations returns the orders whose end the log does not record, oldest first.
// A log of format 1 records no end, so of its orders only those since a time are returned.
func (c *Model) UnfinishedRevocations(ctx context.Context, since time.Time) ([]Revocation, error) {
	return c.readRevocations(ctx, unfinishedSQL, since)
}

func (c *Model) readRevocations(ctx context.Context, sql string, args ...any) (orders []Revocation, err error) {
	var row Revocation
	err = c.readRows(ctx, sql, args, []any{&row.ID, projections.ScanJSON(&row.Revocation)}, func() { orders = append(orders, row) })
	return orders, err
}
