package projections

// The epoch is new each time the schema is created, so that a node can tell that rows
// may be gone. A rebuild loses none, and so keeps the epoch of the tables that it replaces.
// Other releases read this table too, so it keeps its one row and may only gain columns.
//
// Each batch leaves a dead version of that row, which Postgres must keep for as long as any
// connection holds an older snapshot. The index leads past them: see currentVersion. Vacuum
// must not shrink the table, since that would lock out every query.
const checkpointTable = `
	CREATE TABLE checkpoint (
		position bigint NOT NULL DEFAULT 0,
		event_id uuid   NOT NULL DEFAULT '00000000-0000-0000-0000-000000000000',
		epoch    uuid   NOT NULL DEFAULT gen_random_uuid(),
		tables   text[] NOT NULL,
		indexed  boolean NOT NULL,
		retired  boolean NOT NULL DEFAULT false,
		holder     text NOT NULL DEFAULT '',
		applied_at timestamptz NOT NULL DEFAULT now(),
		error      text NOT NULL DEFAULT '',
		error_at   timestamptz,
		progress   json NOT NULL DEFAULT '{}'
	) WITH (vacuum_truncate = false);
	CREATE INDEX ON checkpoint (position)`

// currentVersion is the FROM clause that reads a checkpoint at a constant cost: positions only
// rise, so the live version of the row is at the end of the index. The planner would not use an
// index for one row, so the transaction must first run database.AvoidSeqScans or enterSchema.
// The clause also works, by a scan, on the tables of release 0.1.0, which have no index.
func currentVersion(schema string) string {
	return ` FROM ` + schema + `.checkpoint ORDER BY position DESC LIMIT 1`
}
