package pgtest

import (
	"testing"

	"github.com/jackc/pgx/v5/pgxpool"
)

// Reads is the work that Postgres did on a table and its indexes.
type Reads struct{ Rows, Pages int64 }

// CountReads returns what work made Postgres read of a table. Nothing else may be using the pool.
func CountReads(t testing.TB, pool *pgxpool.Pool, table string, work func()) Reads {
	t.Helper()
	before := readsSoFar(t, pool, table)
	work()
	after := readsSoFar(t, pool, table)
	return Reads{Rows: after.Rows - before.Rows, Pages: after.Pages - before.Pages}
}

func readsSoFar(t testing.TB, pool *pgxpool.Pool, table string) (reads Reads) {
	t.Helper()
	for _, conn := range pool.AcquireAllIdle(t.Context()) {
		_, err := conn.Exec(t.Context(), `SELECT pg_stat_force_next_flush()`)
		if conn.Release(); err != nil {
			t.Fatalf("pgtest: publish the statistics, which takes Postgres 15: %v", err)
		}
	}
	err := pool.QueryRow(t.Context(), `
		SELECT sum(pg_stat_get_tuples_returned(id)), sum(pg_stat_get_blocks_fetched(id))
		FROM (SELECT $1::text::regclass::oid UNION SELECT indexrelid FROM pg_index WHERE indrelid = $1::text::regclass) relations (id)`, table).Scan(&reads.Rows, &reads.Pages)
	if err != nil {
		t.Fatalf("pgtest: read the statistics of %s: %v", table, err)
	}
	return reads
}
