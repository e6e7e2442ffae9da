-- +goose Up
-- Release 0.1.0 inserts only the first three columns, so the defaults describe it.
ALTER TABLE grantlog_serving.nodes
	ADD release text    NOT NULL DEFAULT '0.1.0',
	ADD format  integer NOT NULL DEFAULT 1,
	ADD process text    NOT NULL DEFAULT '';
