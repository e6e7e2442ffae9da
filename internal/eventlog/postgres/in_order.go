package postgres

import (
	"context"

	"github.com/jackc/pgx/v5"

	"github.com/grantlog/grantlog/internal/eventlog"
)

const (
	given = `unnest($1::text[], $2::bigint[], $3::uuid[], $4::text[], $5::bytea[], $6::bytea[])
		WITH ORDINALITY AS given (stream, revision, id, type, data, metadata, n)`
	insertInOrder = `INSERT INTO grantlog_log.events (stream, revision, id, type, data, metadata)
		SELECT stream, revision, id, type, data, metadata FROM ` + given + ` ORDER BY n ON CONFLICT (stream, revision) DO NOTHING`
	// A record conflicts if another event has its place, or its stream was erased.
	selectConflict = `SELECT EXISTS (SELECT FROM unnest($1::text[], $2::bigint[], $3::uuid[]) AS given (stream, revision, id),
		LATERAL (SELECT id FROM grantlog_log.events WHERE stream = given.stream AND revision IN (given.revision, $4) OFFSET 0) held
		WHERE held.id <> given.id)`
)

// AppendInOrder implements eventlog.Log, in one commit.
func (l *Log) AppendInOrder(ctx context.Context, records []eventlog.Record) error {
	if err := eventlog.CheckInOrder(records); err != nil {
		return err
	}
	var streams, types []string
	var revisions []int64
	var ids [][16]byte
	var datas, metadatas [][]byte
	for _, r := range records {
		streams, revisions, ids, types = append(streams, r.Stream), append(revisions, int64(r.Revision)), append(ids, r.ID), append(types, r.Type)
		datas, metadatas = append(datas, append([]byte{}, r.Data...)), append(metadatas, append([]byte{}, r.Metadata...)) // nil would be sent as NULL.
	}
	var conflicts bool
	err := l.call(ctx, "append", func(ctx context.Context) error {
		return pgx.BeginTxFunc(ctx, l.pool, pgx.TxOptions{IsoLevel: pgx.ReadCommitted}, func(tx pgx.Tx) error {
			_, err := tx.Exec(ctx, `CALL grantlog_log.take_turn()`)
			if err == nil {
				err = tx.QueryRow(ctx, selectConflict, streams, revisions, ids, int64(tombstoneRevision)).Scan(&conflicts)
			}
			if err == nil && !conflicts {
				_, err = tx.Exec(ctx, insertInOrder, streams, revisions, ids, types, datas, metadatas)
			}
			return err
		})
	})
	if err == nil && conflicts {
		return eventlog.ErrConflict
	}
	l.appended.raise()
	return err
}
