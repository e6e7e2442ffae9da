-- +goose Up
CREATE TABLE grantlog_scratch.notes (
    key        text PRIMARY KEY,
    value      bytea NOT NULL,
    expires_at timestamptz NOT NULL
);
CREATE INDEX ON grantlog_scratch.notes (expires_at);

CREATE TABLE grantlog_scratch.counters (
    key        text PRIMARY KEY,
    count      integer NOT NULL,
    expires_at timestamptz NOT NULL
);
CREATE INDEX ON grantlog_scratch.counters (expires_at);

CREATE TABLE grantlog_scratch.trails (
    key        text PRIMARY KEY,
    items      bytea[] NOT NULL,
    expires_at timestamptz NOT NULL
);
