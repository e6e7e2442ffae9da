-- +goose Up

-- Postgres reuses the room of archived events only after a vacuum, which by
-- default would wait until a fifth of the table is dead.
ALTER TABLE grantlog_log.events SET (autovacuum_vacuum_scale_factor = 0.02);
