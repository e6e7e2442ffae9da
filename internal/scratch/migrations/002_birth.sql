-- +goose Up
-- What was seen before this time has been forgotten.
CREATE TABLE grantlog_scratch.birth AS SELECT date_trunc('second', now()) AS at;
