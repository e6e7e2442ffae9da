-- +goose Up

-- An erased stream is one row, its tombstone, at the highest possible revision,
-- where every read and every append of that stream comes across it.
CREATE TABLE grantlog_log.events (
    position bigint GENERATED ALWAYS AS IDENTITY (CACHE 1) PRIMARY KEY,
    revision bigint NOT NULL,
    id       uuid NOT NULL,
    stream   text COLLATE "C" NOT NULL,
    type     text NOT NULL,
    data     bytea NOT NULL,
    metadata bytea NOT NULL,
    UNIQUE (stream, revision)
) WITH (
    -- Statistics of a tiny table make connections cache sequential scans, which
    -- a sudden burst of traffic would then run on a large one.
    autovacuum_analyze_threshold = 2000
);

-- Writers take turns. Positions are drawn and committed within one turn, so no
-- reader can see a position while a lower one is still to come.
-- +goose StatementBegin
CREATE PROCEDURE grantlog_log.take_turn() LANGUAGE plpgsql AS $$
BEGIN
    -- A stricter level would keep the snapshot from before the wait.
    IF current_setting('transaction_isolation') <> 'read committed' THEN
        COMMIT;
        SET TRANSACTION ISOLATION LEVEL READ COMMITTED;
    END IF;
    IF current_setting('synchronous_commit') NOT IN ('on', 'remote_apply') THEN
        SET LOCAL synchronous_commit = on;
    END IF;
    SET LOCAL lock_timeout = '5s';
    PERFORM pg_advisory_xact_lock(x'6772616e746c6f67'::bigint); -- "grantlog"
END
$$;
-- +goose StatementEnd

-- Makes many appends in one commit. The first three arrays have an element for
-- each append, the next four for each event. An outcome is the position of the
-- append's last event, -1 for a conflict or -2 for an erased stream.
--
-- It commits by itself, so a turn never waits for a client.
-- +goose StatementBegin
CREATE PROCEDURE grantlog_log.append(
    streams text[], expected bigint[], counts integer[],
    ids uuid[], types text[], datas bytea[], metadatas bytea[],
    INOUT outcomes bigint[]
) LANGUAGE plpgsql AS $$
DECLARE
    tombstone CONSTANT bigint := 9223372036854775807;
    first_event integer := 1;
    last_event integer;
    last_revision bigint;
    outcome bigint;
BEGIN
    CALL grantlog_log.take_turn();
    FOR a IN 1 .. cardinality(streams) LOOP
        last_event := first_event + counts[a] - 1;
        SELECT revision INTO last_revision FROM grantlog_log.events
        WHERE stream = streams[a] ORDER BY revision DESC LIMIT 1;

        IF last_revision = tombstone THEN
            outcome := -2;
        ELSIF coalesce(last_revision, -1) = expected[a] THEN
            FOR e IN first_event .. last_event LOOP
                INSERT INTO grantlog_log.events (stream, revision, id, type, data, metadata)
                VALUES (streams[a], expected[a] + 1 + e - first_event, ids[e], types[e], datas[e], metadatas[e])
                RETURNING position INTO outcome;
            END LOOP;
        ELSE
            -- A repeat finds its own ids where it meant to write them.
            SELECT CASE WHEN array_agg(id ORDER BY revision) = ids[first_event:last_event]
                        THEN max(position) ELSE -1 END
            INTO outcome FROM grantlog_log.events
            WHERE stream = streams[a] AND revision BETWEEN expected[a] + 1 AND expected[a] + counts[a];
        END IF;

        outcomes[a] := outcome;
        first_event := last_event + 1;
    END LOOP;
    COMMIT;
END
$$;
-- +goose StatementEnd

-- +goose StatementBegin
CREATE PROCEDURE grantlog_log.erase(doomed text) LANGUAGE plpgsql AS $$
DECLARE
    tombstone CONSTANT bigint := 9223372036854775807;
BEGIN
    CALL grantlog_log.take_turn();
    DELETE FROM grantlog_log.events WHERE stream = doomed AND revision < tombstone;
    INSERT INTO grantlog_log.events (stream, revision, id, type, data, metadata)
    VALUES (doomed, tombstone, gen_random_uuid(), '$erased', '', '')
    ON CONFLICT (stream, revision) DO NOTHING;
    COMMIT;
END
$$;
-- +goose StatementEnd
