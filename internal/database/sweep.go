package database

import (
	"context"
	"fmt"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"
	"github.com/jackc/pgx/v5/pgxpool"
)

// SweepPages is how many pages of a table one transaction of Sweep covers: 1 MiB.
const SweepPages = 128

// AvoidSeqScans is a statement after which its transaction takes any plan over a scan of a whole
// table. Where there is no other, the scan looks so costly that Postgres would compile it.
const AvoidSeqScans = `SELECT set_config('enable_seqscan', 'off', true), set_config('jit', 'off', true)`

// Sweep deletes the rows of a table that meet a condition. It reads the table once, in its
// physical order and a few pages to a transaction, so it needs no index. It waits for no lock:
// a row that is being written is left for the next sweep.
func Sweep(ctx context.Context, pool *pgxpool.Pool, table, condition string, args ...any) error {
	var pages uint32
	if err := pool.QueryRow(ctx, `SELECT pg_relation_size($1::text::regclass) / current_setting('block_size')::int`, table).Scan(&pages); err != nil {
		return err
	}
	// IS TRUE keeps the planner off an index on the condition, which each batch would read whole.
	sql := fmt.Sprintf(`DELETE FROM %[1]s WHERE ctid = ANY(ARRAY(
		SELECT ctid FROM %[1]s WHERE ctid >= $%[3]d AND ctid < $%[4]d AND (%[2]s) IS TRUE FOR UPDATE SKIP LOCKED))`, table, condition, len(args)+1, len(args)+2)
	for page := uint32(0); page < pages; page += SweepPages {
		from, to := pgtype.TID{BlockNumber: page, Valid: true}, pgtype.TID{BlockNumber: page + SweepPages, Valid: true}
		batch := &pgx.Batch{}
		batch.Queue(AvoidSeqScans)
		batch.Queue(sql, append(args[:len(args):len(args)], from, to)...)
		if err := pool.SendBatch(ctx, batch).Close(); err != nil {
			return err
		}
	}
	return nil
}
