package database_test

import (
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/grantlog/grantlog/internal/database"
	"github.com/grantlog/grantlog/internal/testkit/pgtest"
	"github.com/grantlog/grantlog/internal/testkit/relay"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

func open(t *testing.T, databaseURL string, options ...string) *pgxpool.Pool {
	t.Helper()
	u, err := url.Parse(databaseURL)
	if err != nil {
		t.Fatal(err)
	}
	u.RawQuery = strings.Trim(u.RawQuery+"&"+strings.Join(options, "&"), "&")
	pool, err := database.Open(t.Context(), u.String())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(pool.Close)
	return pool
}

func TestOpenPrefersTheURLToItsDefaults(t *testing.T) {
	t.Parallel()
	databaseURL := pgtest.URL(t)
	if c := open(t, databaseURL).Config(); c.MaxConns < 10 || c.ConnConfig.ConnectTimeout == 0 || c.PingTimeout == 0 {
		t.Errorf("defaults: %d connections, timeouts %v and %v", c.MaxConns, c.ConnConfig.ConnectTimeout, c.PingTimeout)
	}
	c := open(t, databaseURL, "pool_max_conns=3", "connect_timeout=42").Config()
	if c.MaxConns != 3 || c.ConnConfig.ConnectTimeout != 42*time.Second {
		t.Errorf("from the URL: %d connections, timeout %v", c.MaxConns, c.ConnConfig.ConnectTimeout)
	}
}

func TestOpenNeverRevealsThePassword(t *testing.T) {
	t.Parallel()
	server, err := url.Parse(pgtest.URL(t))
	if err != nil {
		t.Fatal(err)
	}
	dead := relay.To(t, server.Host)
	dead.Cut()

	for name, c := range map[string]struct{ url, want string }{
		"an unknown user":    {"postgres://nobody:hunter2@" + server.Host + "/none", "nobody"},
		"a dead server":      {"postgres://me:hunter2@" + dead.Addr() + "/none", dead.Addr()},
		"a bad option":       {"postgres://me:hunter2@" + dead.Addr() + "/none?sslmode=maybe", "not valid"},
		"a bad escape":       {"postgres://me:%zzhunter2@" + dead.Addr() + "/none", "not valid"},
		"an unescaped @":     {"postgres://me:a@hunter2@" + dead.Addr() + "/none", "not valid"},
		"an unescaped slash": {"postgres://me:1/hunter2@" + dead.Addr() + "/none", "not valid"},
		"an unclosed quote":  {"host=127.0.0.1 password = 'hunter2", "not valid"},
	} {
		_, err := database.Open(t.Context(), c.url)
		if err == nil || !strings.Contains(err.Error(), c.want) || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%s: got error %v, want one with %q and no password", name, err, c.want)
		}
	}
}
