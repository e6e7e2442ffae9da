-- +goose Up
-- Unlogged, so that taking a lease waits for no disk. Losing one costs at most a repeat.
CREATE UNLOGGED TABLE grantlog_leases.leases (
	lane        uuid PRIMARY KEY,
	endpoint_id uuid NOT NULL,
	node        uuid NOT NULL,
	expires_at  timestamptz NOT NULL
);
