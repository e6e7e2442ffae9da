package rig

import (
	"context"
	"strings"
	"sync"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/grantlog/grantlog/audit/access"
	"github.com/grantlog/grantlog/cli/settings"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/eventlog/esdb"
	"github.com/grantlog/grantlog/internal/eventlog/postgres"
	"github.com/grantlog/grantlog/internal/journal"
	"github.com/grantlog/grantlog/internal/seq"
	"github.com/grantlog/grantlog/internal/testkit/pgtest"
	"github.com/grantlog/grantlog/projections/core"
)

// CatchUp waits until core holds every event so far.
func (s *Site) CatchUp() {
	s.T.Helper()
	Check(s.T, s.Node.Core.Await(Patiently(s.T), Must(s.Node.Journal.Head(s.T.Context()))(s.T)))
}

// HoldProjector lets core catch up, then keeps every node from projecting into it until release.
func (s *Site) HoldProjector() (release func()) {
	s.T.Helper()
	s.CatchUp()
	tx := Must(s.DB.Begin(s.T.Context()))(s.T)
	release = sync.OnceFunc(func() { _ = tx.Rollback(context.Background()) })
	s.T.Cleanup(release)
	Must(tx.Exec(s.T.Context(), `SELECT FROM `+core.Schema+`.checkpoint FOR UPDATE`))(s.T)
	return release
}

// DropReadModels leaves nothing in Postgres but the embedded log.
func (s *Site) DropReadModels() {
	s.T.Helper()
	rows, _ := s.DB.Query(s.T.Context(), `SELECT nspname::text FROM pg_namespace WHERE nspname LIKE 'grantlog%' AND nspname <> 'grantlog_log'`)
	schemas := Must(pgx.CollectRows(rows, pgx.RowTo[string]))(s.T)
	pgtest.Drop(s.T, s.DB, `DROP SCHEMA `+strings.Join(schemas, ", ")+` CASCADE`)
}

// RawLog opens the log below the journal, as anyone with access to the store can.
func (i *Installation) RawLog(t testing.TB) (log eventlog.Log) {
	t.Helper()
	if i.Log == Embedded {
		log = Must(postgres.Open(t.Context(), i.DB))(t)
	} else {
		log = Must(esdb.Open(i.Values.Get(settings.EventStoreURL), i.Values.Get(settings.StreamPrefix)))(t)
	}
	t.Cleanup(log.Close)
	return log
}

// Events returns the whole log.
func (s *Site) Events() (all []journal.Entry) {
	s.T.Helper()
	for after := eventlog.Position(0); ; after = all[len(all)-1].Position {
		page := Must(s.Node.Journal.ReadAll(s.T.Context(), after, 1000))(s.T)
		if all = append(all, page...); len(page) < 1000 {
			return all
		}
	}
}

// Count counts the events of a type.
func (s *Site) Count(eventType string) (n int) {
	s.T.Helper()
	for _, entry := range s.Events() {
		if journal.TypeOf(entry.Event) == eventType {
			n++
		}
	}
	return n
}

// Story is what the audit trail tells of a token, with all its events.
func (s *Site) Story(token string) access.Story {
	s.T.Helper()
	plot := Must(s.Node.Audit.Explain(s.T.Context(), token))(s.T)
	story := plot.Heading
	story.Events = Must(seq.Collect(plot.Events(s.T.Context(), 0)))(s.T)
	return story
}
