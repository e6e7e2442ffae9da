-- +goose Up
-- Unlogged: after a crash of Postgres every node enters itself again before it answers.
CREATE UNLOGGED TABLE grantlog_serving.nodes (
	id     uuid PRIMARY KEY,
	schema text NOT NULL,
	until  timestamptz NOT NULL
);
