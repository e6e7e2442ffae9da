-- Columns are named after the JSON fields of the Go type that they hold.

-- One row for each app, and one for the mail relay.
CREATE TABLE endpoints (
	id            uuid PRIMARY KEY,
	owner_id      uuid,
	url_hash      text,
	app_counter   integer NOT NULL,
	failing_since timestamptz,
	failures      integer NOT NULL,
	probes        integer NOT NULL,
	probe_at      timestamptz,
	quiet_until   timestamptz,
	paused        boolean NOT NULL,
	opens_at      timestamptz,
	parallel      integer NOT NULL,
	probes_newest boolean NOT NULL,
	-- When one of its lanes can next be worked on, or NULL if it has none.
	due_at        timestamptz
);
CREATE INDEX ON endpoints (due_at) WHERE due_at IS NOT NULL;

CREATE TABLE deliveries (
	id              uuid PRIMARY KEY,
	endpoint_id     uuid NOT NULL,
	lane            uuid NOT NULL,
	position        bigint NOT NULL,
	revision        bigint NOT NULL,
	kind            text NOT NULL,
	app_id          uuid,
	user_id         uuid,
	created_at      timestamptz NOT NULL,
	content         json NOT NULL,
	sequence        bigint NOT NULL,
	status          text NOT NULL,
	due_at          timestamptz NOT NULL,
	urgent          boolean NOT NULL,
	stubborn        boolean NOT NULL,
	restarts        integer NOT NULL,
	failures        integer NOT NULL,
	first_failed_at timestamptz,
	last_failed_at  timestamptz,
	attempts        json
);
CREATE INDEX ON deliveries (endpoint_id, position);
CREATE INDEX ON deliveries (lane, position) WHERE status = 'pending';
CREATE INDEX ON deliveries (endpoint_id) WHERE status = 'failed';

-- One row for each lane with a pending delivery. An urgent one is due at -infinity.
CREATE TABLE lanes (
	id          uuid PRIMARY KEY,
	endpoint_id uuid NOT NULL,
	due_at      timestamptz NOT NULL,
	-- The position of its newest delivery that has not been tried, if any.
	untried     bigint
);
CREATE INDEX ON lanes (endpoint_id, due_at);

-- The rest is what it takes to judge a code at its own place in the log. Core
-- cannot say, since it may already hold a later revocation.
CREATE TABLE server   (id uuid PRIMARY KEY, counter integer NOT NULL);
CREATE TABLE users    (id uuid PRIMARY KEY, session_counter integer NOT NULL, grant_counter integer NOT NULL, kept_session_id uuid NOT NULL, groups json NOT NULL);
CREATE TABLE sessions (id uuid PRIMARY KEY, expires_at timestamptz NOT NULL, state json NOT NULL);
CREATE TABLE visitors (id uuid PRIMARY KEY, visits json NOT NULL);
CREATE TABLE pairs    (id uuid PRIMARY KEY, consent_counter integer NOT NULL, sequence bigint NOT NULL);
