package projections

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/jackc/pgx/v5"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/journal"
)

// maxNamedRows bounds the differences that are listed for one table.
const maxNamedRows = 100

// Verdict is how a read model compares with a replay to the same position.
type Verdict struct {
	Name     string            `json:"name"`
	Position eventlog.Position `json:"position"`
	// Differing counts all rows that differ. Rows names the first of each table.
	Differing int          `json:"differing"`
	Rows      []Difference `json:"rows,omitempty"`
}

// Difference names a row, and none of its values, which may be personal.
type Difference struct {
	Table string `json:"table"`
	Key   string `json:"key"`
	// Problem is "missing", "extra" or "changed".
	Problem string   `json:"problem"`
	Columns []string `json:"columns,omitempty"`
}

// Verify replays the log into scratch tables and compares the read model with
// them, while it serves. report may be nil.
func (s *Set) Verify(ctx context.Context, name string, report func(Progress)) (_ Verdict, err error) {
	definitions, err := s.named([]string{name})
	if err != nil {
		return Verdict{}, err
	}
	live, scratch := New(s.pool, definitions[0]), s.copyOf(definitions[0], scratchSuffix)
	lock, err := s.lock(ctx, scratch.definition.Schema)
	if errors.Is(err, errLocked) {
		return Verdict{}, domain.Refuse(domain.Conflict, "%s is already being verified: wait for that to end", name)
	} else if err != nil {
		return Verdict{}, err
	}
	defer lock.release()
	if err := s.drop(ctx, scratch.definition.Schema); err != nil {
		return Verdict{}, err
	}
	defer func() { err = cmp.Or(err, s.drop(context.WithoutCancel(ctx), scratch.definition.Schema)) }()

	var reached eventlog.Position
	counting, stopCounting := context.WithCancel(ctx)
	defer stopCounting()
	meter, err := s.newMeter(counting)
	if err != nil {
		return Verdict{}, err
	}
	for range 2 { // The second pass takes what came during the first.
		through, err := s.advance(ctx, live)
		if err == nil {
			_, err = scratch.Checkpoint(ctx)
		}
		if err != nil {
			return Verdict{}, err
		}
		err = s.journal.Replay(ctx, reached, through, func(ctx context.Context, after eventlog.Position, entries []journal.Entry) error {
			if reached = entries[len(entries)-1].Position; meter.count(len(entries)) && report != nil {
				report(meter.at(reached, through))
			}
			return scratch.Apply(ctx, after, entries)
		})
		if err != nil {
			return Verdict{}, err
		}
	}
	return s.compare(ctx, live, scratch, reached)
}

// advance brings a read model to the log's head, so that it shows every erasure
// that a replay will meet. One too damaged to move is compared where it stands.
func (s *Set) advance(ctx context.Context, live *Projection) (eventlog.Position, error) {
	checkpoint, err := live.Checkpoint(ctx)
	if err != nil {
		return 0, err
	}
	head, err := s.journal.HeadFrom(ctx, checkpoint)
	if errors.Is(err, journal.ErrBehindHorizon) {
		if err = live.StartOver(ctx, checkpoint); err == nil {
			return s.advance(ctx, live)
		}
	}
	if err != nil {
		return 0, err
	}
	if err := s.journal.Replay(ctx, checkpoint.Position, head, live.Apply); err != nil && ctx.Err() == nil {
		s.logger.Warn("the read model cannot catch up", "error", err)
	}
	checkpoint, err = live.Checkpoint(ctx)
	return checkpoint.Position, err
}

// compare works in one snapshot, within which it brings scratch to the live position.
func (s *Set) compare(ctx context.Context, live, scratch *Projection, reached eventlog.Position) (Verdict, error) {
	verdict := Verdict{Name: nameOf(live.definition.Schema)}
	err := pgx.BeginTxFunc(ctx, s.pool, pgx.TxOptions{IsoLevel: pgx.RepeatableRead}, func(tx pgx.Tx) error {
		var tables []string
		err := tx.QueryRow(ctx, `SELECT position, array_remove(tables, 'checkpoint') FROM `+live.definition.Schema+`.checkpoint`).Scan(&verdict.Position, &tables)
		if err != nil {
			return err
		}
		if verdict.Position < reached {
			return journal.ErrRewound
		}
		err = s.journal.Replay(ctx, reached, verdict.Position, func(ctx context.Context, after eventlog.Position, entries []journal.Entry) error {
			return scratch.applyIn(ctx, tx, after, entries)
		})
		if err == nil {
			_, err = tx.Exec(ctx, `SET LOCAL enable_seqscan = on`)
		}
		for i := 0; i < len(tables) && err == nil; i++ {
			err = s.compareTable(ctx, tx, live.definition, tables[i], &verdict)
		}
		return err
	})
	if err != nil {
		return verdict, fmt.Errorf("compare %s with its replay: %w", verdict.Name, err)
	}
	return verdict, nil
}

// Rows are compared as text, since json has no equality. A row that is absent has no ctid.
const compareSQL = `
	SELECT count(*) OVER (), coalesce(replayed.%[4]s, live.%[4]s)::text,
	       CASE WHEN live.ctid IS NULL THEN 'missing' WHEN replayed.ctid IS NULL THEN 'extra' ELSE 'changed' END,
	       ARRAY(SELECT l.key FROM json_each_text(to_json(live)) l JOIN json_each_text(to_json(replayed)) r USING (key)
	             WHERE l.value IS DISTINCT FROM r.value ORDER BY 1)
	FROM %[1]s.%[3]s live FULL JOIN %[2]s.%[3]s replayed ON live.%[4]s = replayed.%[4]s, (SELECT $1::timestamptz AS now, $3::timestamptz AS horizon) clock
	WHERE live::text IS DISTINCT FROM replayed::text AND NOT (live.ctid IS NULL AND %[5]s) AND (%[6]s) IS NOT TRUE
	ORDER BY 2 LIMIT $2`

func (s *Set) compareTable(ctx context.Context, tx pgx.Tx, d Definition, table string, verdict *Verdict) error {
	scratch := d.Schema + scratchSuffix
	var key string
	err := tx.QueryRow(ctx, `SELECT quote_ident(attname) FROM pg_attribute WHERE attrelid = $1::text::regclass AND attnum = 1`, scratch+"."+table).Scan(&key)
	if err != nil {
		return err
	}
	line, err := s.journal.Horizon().Find(ctx)
	if err != nil {
		return err
	}
	archived := "false"
	if line.Seal > 0 {
		archived = cmp.Or(d.Archived[table], archived)
	}
	var count int
	row := Difference{Table: table}
	rows, _ := tx.Query(ctx, fmt.Sprintf(compareSQL, d.Schema, scratch, table, key, cmp.Or(d.Prunable[table], "false"), archived), s.now(), maxNamedRows, line.SealedAt)
	_, err = pgx.ForEachRow(rows, []any{&count, &row.Key, &row.Problem, &row.Columns}, func() error {
		verdict.Rows = append(verdict.Rows, row)
		return nil
	})
	verdict.Differing += count
	return err
}
