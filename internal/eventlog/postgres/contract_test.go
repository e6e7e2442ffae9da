package postgres_test

import (
	"testing"

	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/grantlog/grantlog/internal/database"
	"github.com/grantlog/grantlog/internal/eventlog"
	"github.com/grantlog/grantlog/internal/eventlog/postgres"
	"github.com/grantlog/grantlog/internal/testkit/logtest"
	"github.com/grantlog/grantlog/internal/testkit/pgtest"
	"github.com/grantlog/grantlog/internal/testkit/relay"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

func TestContract(t *testing.T) {
	t.Parallel()
	logtest.Run(t, func(t *testing.T) logtest.Store { return newStore(t) })
}

// store is the URL of a database.
type store string

func newStore(t testing.TB) store { return store(pgtest.URL(t)) }

func (s store) Open(t *testing.T) eventlog.Log { return openLog(t, s.pool(t)) }

func (s store) OpenRelayed(t *testing.T) (eventlog.Log, *relay.Relay) {
	network, url := relay.ToURL(t, string(s))
	return store(url).Open(t), network
}

// SlowDownCommits sleeps inside the commit, after positions have been drawn.
func (s store) SlowDownCommits(t *testing.T) {
	s.atCommit(t, `IF random() < 0.1 THEN PERFORM pg_sleep(random() * 0.03); END IF;`)
}

// atCommit runs PL/pgSQL for each new event while its transaction commits.
func (s store) atCommit(t *testing.T, statements string) {
	s.exec(t, `
		CREATE FUNCTION at_commit() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN `+statements+` RETURN NULL; END $$;
		CREATE CONSTRAINT TRIGGER at_commit AFTER INSERT ON grantlog_log.events
		DEFERRABLE INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION at_commit()`)
}

func (s store) exec(t *testing.T, sql string) {
	t.Helper()
	if _, err := s.pool(t).Exec(t.Context(), sql); err != nil {
		t.Fatal(err)
	}
}

func (s store) pool(t testing.TB) *pgxpool.Pool {
	t.Helper()
	pool, err := database.Open(t.Context(), string(s))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(pool.Close)
	return pool
}

func openLog(t testing.TB, pool *pgxpool.Pool) *postgres.Log {
	t.Helper()
	log, err := postgres.Open(t.Context(), pool)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(log.Close)
	return log
}
