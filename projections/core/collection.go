package core

import (
	"context"

	"github.com/google/uuid"
	"github.com/jackc/pgx/v5"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/projections"
)

// collectionTable keeps one stream whose state S has many entries E, in a row for each entry,
// so that an event rewrites only its own. Rows are never deleted, and the highest revision
// among them is the stream's. Queries get the whole state from a mirror.
type collectionTable[S domain.State[S], E domain.State[E]] struct {
	name string
	// idOf names the entry that an event changes.
	idOf func(domain.Event) uuid.UUID
	// with returns a state with some entries replaced or added.
	with   func(state S, ids []uuid.UUID, entries []E) S
	mirror func(*Model) *mirror[S]
}

var rolesTable = collectionTable[domain.Roles, domain.RoleHolder]{
	name:   "roles",
	idOf:   domain.HolderIn,
	with:   domain.Roles.With,
	mirror: func(c *Model) *mirror[domain.Roles] { return &c.roles },
}

var catalogueTable = collectionTable[domain.Catalogue, domain.Scope]{
	name: "catalogue",
	idOf: func(event domain.Event) uuid.UUID {
		scope, _ := event.(domain.ScopeDefined)
		return uuid.NewSHA1(uuid.Nil, []byte(scope.Name))
	},
	with: func(catalogue domain.Catalogue, _ []uuid.UUID, scopes []domain.Scope) domain.Catalogue {
		return catalogue.With(scopes)
	},
	mirror: func(c *Model) *mirror[domain.Catalogue] { return &c.catalogue },
}

// entryRow is one entry, with the numbers of its first and its latest event.
type entryRow[E any] struct {
	firstRevision, revision int64
	// state is nil if the row does not exist.
	state *E
}

func (t collectionTable[S, E]) mapping() projections.Table[entryRow[E]] {
	return projections.Table[entryRow[E]]{Name: t.name, Columns: []projections.Column[entryRow[E]]{
		projections.Field("first_revision", "bigint", func(row *entryRow[E]) *int64 { return &row.firstRevision }),
		projections.Field("revision", "bigint", func(row *entryRow[E]) *int64 { return &row.revision }),
		projections.JSONField("state", func(row *entryRow[E]) **E { return &row.state }),
	}}
}

func (t collectionTable[S, E]) createSQL() string { return t.mapping().CreateSQL() }

func (t collectionTable[S, E]) apply(ctx context.Context, tx pgx.Tx, entries []journal.Entry) error {
	rows := t.mapping().Rows()
	for _, entry := range entries {
		rows.Want(t.idOf(entry.Event))
	}
	if err := projections.Send(ctx, tx, rows.Load); err != nil {
		return err
	}
	for _, entry := range entries {
		id := t.idOf(entry.Event)
		row := rows.Get(id)
		if row.state == nil {
			row = entryRow[E]{firstRevision: int64(entry.Revision), state: new(E)}
		}
		row.revision, *row.state = int64(entry.Revision), (*row.state).Evolve(entry.Event, entry.Time)
		rows.Put(id, row)
	}
	return projections.Send(ctx, tx, rows.Save)
}
