package database_test

import (
	"testing"

	"github.com/grantlog/grantlog/internal/database"
	"github.com/grantlog/grantlog/internal/testkit/pgtest"
)

func TestSweepDeletesInBatchesAndWaitsForNoLock(t *testing.T) {
	t.Parallel()
	ctx := t.Context()
	check := func(_ any, err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	pool, err := database.Open(ctx, pgtest.URL(t))
	check(nil, err)
	defer pool.Close()
	// Seven rows fill a page. Each deletion notes its transaction.
	const rows, perBatch = 3000, 7 * database.SweepPages
	check(pool.Exec(ctx, `CREATE TABLE things AS SELECT n, repeat('x', 1000) FROM generate_series(1, 3000) n; CREATE INDEX ON things (n);
		CREATE TABLE deleted (by bigint);
		CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN INSERT INTO deleted VALUES (txid_current()); RETURN OLD; END';
		CREATE TRIGGER note BEFORE DELETE ON things FOR EACH ROW EXECUTE FUNCTION note()`))
	writer, err := pool.Begin(ctx)
	check(nil, err)
	defer func() { check(nil, writer.Rollback(ctx)) }()
	check(writer.Exec(ctx, `SELECT FROM things WHERE n = 2000 FOR UPDATE`))

	reads := pgtest.CountReads(t, pool, "things", func() { check(nil, database.Sweep(ctx, pool, "things", `n > $1`, 1)) })

	var left string
	var largest int
	check(nil, pool.QueryRow(ctx, `SELECT (SELECT string_agg(n::text, ' ' ORDER BY n) FROM things), max(count) FROM (SELECT count(*) FROM deleted GROUP BY by) batches`).Scan(&left, &largest))
	if left != "1 2000" || largest > perBatch || reads.Rows > 2*rows {
		t.Errorf("rows %.50s are left; the largest batch deleted %d, and all read %d", left, largest, reads.Rows)
	}
}
