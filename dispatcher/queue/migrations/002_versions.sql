-- +goose Up
-- During an upgrade, two releases send from their own versions of the deliveries read
-- model. A node releases a lease once its own version shows what it sent, but the other
-- version may still list that as pending. So a version may take leases only while no
-- other version is further along in the log.

-- other_versions lists their checkpoints, as of the snapshot of the statement that calls it.
-- +goose StatementBegin
CREATE FUNCTION grantlog_leases.other_versions(own text) RETURNS TABLE (reached bigint, applied_at timestamptz)
LANGUAGE plpgsql STABLE ROWS 1 AS $$
DECLARE
	other name;
BEGIN
	FOR other IN SELECT nspname FROM pg_namespace WHERE nspname ~ '^grantlog_deliveries_v[0-9]+$' AND nspname <> own LOOP
		IF to_regclass(format('%I.checkpoint', other)) IS NOT NULL THEN
			RETURN QUERY EXECUTE format('SELECT c.position, c.applied_at FROM %I.checkpoint c', other);
		END IF;
	END LOOP;
END $$;
-- +goose StatementEnd

-- Nodes that use version 1 do not know the rule, and leave this column NULL. The trigger
-- applies the rule for them, by dropping the leases that they try to take. It cannot ask
-- the log, so it ignores a version that has long been idle: after a restore, that one's
-- position may be beyond the log's end, and version 1 would never reach it.
ALTER TABLE grantlog_leases.leases ADD read_model text;

-- +goose StatementBegin
CREATE FUNCTION grantlog_leases.skip_if_v1_is_behind() RETURNS trigger LANGUAGE plpgsql STABLE AS $$
BEGIN
	IF EXISTS (
		SELECT FROM grantlog_leases.other_versions('grantlog_deliveries_v1') other, grantlog_deliveries_v1.checkpoint v1
		WHERE other.reached > v1.position AND other.applied_at > now() - interval '15 minutes'
	) THEN
		RETURN NULL;
	END IF;
	RETURN NEW;
END $$;
-- +goose StatementEnd

CREATE TRIGGER skip_if_v1_is_behind BEFORE INSERT ON grantlog_leases.leases
FOR EACH ROW WHEN (NEW.read_model IS NULL) EXECUTE FUNCTION grantlog_leases.skip_if_v1_is_behind();
