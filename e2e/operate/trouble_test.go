package operate

import (
	"fmt"
	"net"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/grantlog/grantlog/cli/settings"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/e2e/rig"
	"github.com/grantlog/grantlog/internal/testkit/relay"
)

func machineApp(s *rig.Site) (ask func() rig.Reply) {
	app := s.App(func(a *domain.AppSettings) { a.GrantTypes = []string{domain.GrantClientCredentials} })
	return func() rig.Reply { return s.As(app, "/o/token", "grant_type", domain.GrantClientCredentials) }
}

// awaitTrouble keeps asking until /readyz names a cause.
func awaitTrouble(s *rig.Site, cause string, ask func() rig.Reply) {
	s.T.Helper()
	rig.Eventually(s.T, "/readyz names "+cause, func() bool {
		ask()
		return strings.Contains(s.Get("/readyz").Body, `"troubles":[{"cause":"`+cause+`"`)
	})
}

// awaitRecovery also checks that the node logged the cause once.
func awaitRecovery(s *rig.Site, cause string, ask func() rig.Reply) {
	s.T.Helper()
	rig.Eventually(s.T, "the trouble is over", func() bool {
		return ask().Status == http.StatusOK && s.Get("/readyz").Body == `{"status":"ready"}`+"\n"
	})
	logged := 0
	for line := range strings.Lines(s.Output.String()) {
		if strings.Contains(line, "trouble: ") && strings.Contains(line, cause) {
			logged++
		}
	}
	rig.Equal(s.T, "how often it was logged", logged, 1)
}

func TestAReadOnlyPostgresIsNamed(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	ask, own := machineApp(s), rig.Must(s.DB.Acquire(t.Context()))(t)
	defer own.Release()
	set := func(value string) {
		rig.Must(own.Exec(t.Context(), `ALTER DATABASE `+own.Conn().Config().Database+` SET default_transaction_read_only = `+value))(t)
		rig.Must(own.Exec(t.Context(), `SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()`))(t)
	}
	set("on")
	awaitTrouble(s, "postgres_read_only", ask)
	rig.Eventually(t, "its lease has lapsed", func() bool { return s.Get("/readyz").Status == http.StatusServiceUnavailable })
	rig.Equal(t, "the status", s.Get("/readyz").Field("status"), "Postgres is read-only")
	s.Command("doctor").Fails("postgres", "read-only")
	set("off")
	awaitRecovery(s, "postgres_read_only", ask)
}

func TestAFullDiskIsNamed(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	ask := machineApp(s)
	rig.Must(s.DB.Exec(t.Context(), `
		CREATE FUNCTION no_room() RETURNS trigger LANGUAGE plpgsql AS
			$$ BEGIN RAISE 'could not extend file: No space left on device' USING ERRCODE = 'disk_full'; END $$;
		CREATE TRIGGER no_room BEFORE INSERT ON grantlog_log.events FOR EACH ROW EXECUTE FUNCTION no_room()`))(t)
	awaitTrouble(s, "postgres_disk_full", ask)
	s.Command("doctor").Fails("writes", "disk is full", "free or add space")
	rig.Must(s.DB.Exec(t.Context(), `DROP FUNCTION no_room CASCADE`))(t)
	awaitRecovery(s, "postgres_disk_full", ask)
}

func TestALogThatIsDownIsNamedWhileTheNodeStaysReady(t *testing.T) {
	t.Parallel()
	direct := rig.StartOn(t, rig.EventStore)
	network, store := relay.ToURL(t, direct.Values.Get(settings.EventStoreURL))
	direct.Values[settings.EventStoreURL.Name] = store
	s := direct.AddNode()
	ask := machineApp(s)
	network.Cut()
	awaitTrouble(s, "log_down", func() rig.Reply { return s.Get("/readyz").Want(http.StatusOK) })
	network.Restore()
	awaitRecovery(s, "log_down", ask)
}

func TestDoctorLearnsOfAnOverloadedNode(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	s.Values[settings.MaxRequests.Name] = "1"
	small := s.AddNode()
	finish := holdRevocation(s, small)
	awaitTrouble(small, "overloaded", func() rig.Reply { return small.UserInfo("any") })
	finish()
	rig.Eventually(t, "doctor names it", func() bool { return strings.Contains(s.Command("doctor").Succeeds(), "raise GRANTLOG_MAX_REQUESTS") })
}

func TestSlowClientsHoldNoSlot(t *testing.T) {
	t.Parallel()
	const crowd = 1100
	s := rig.Start(t, settings.MetricsListen.Name, "127.0.0.1:0")
	s, process := s.Serve()
	ask := machineApp(s)
	for range crowd {
		conn := rig.Must(net.Dial("tcp", rig.Must(url.Parse(s.URL))(t).Host))(t)
		defer conn.Close()
		rig.Must(fmt.Fprint(conn, "POST /o/token HTTP/1.1\r\nHost: test\r\nContent-Length: 100\r\n\r\nx"))(t)
	}
	var metrics string
	rig.Eventually(t, "all of them wait", func() bool {
		metrics = scrape(s, process)
		return strings.Contains(metrics, fmt.Sprintln("grantlog_http_clients_waited_for", crowd))
	})
	rig.Equal(t, "whether every slot is free", strings.Contains(metrics, "grantlog_http_requests_in_flight 0\n"), true)
	ask().Want(http.StatusOK)
}
