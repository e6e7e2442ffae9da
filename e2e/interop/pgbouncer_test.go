//go:build interop

package interop_test

import (
	"fmt"
	"net"
	"net/url"
	"os"
	"os/exec"
	"testing"

	"github.com/grantlog/grantlog/cli/settings"
	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/e2e/rig"
	"github.com/grantlog/grantlog/internal/testkit/pgtest"
)

// Round robin gives each transaction another session, so that whatever leans on one fails.
const pgbouncerConf = `[databases]
pooled = host=%s port=%s dbname=%s user=%s password='%s'
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = %s
unix_socket_dir =
auth_type = any
pool_mode = transaction
server_round_robin = 1
default_pool_size = 20
log_connections = 0
log_disconnections = 0
`

func pooled(t *testing.T) string {
	direct, address := rig.Must(url.Parse(pgtest.URL(t)))(t), freeAddress(t)
	password, _ := direct.User.Password()
	_, port, _ := net.SplitHostPort(address)
	args := []string{rig.File(t, fmt.Sprintf(pgbouncerConf, direct.Hostname(), direct.Port(), direct.Path[1:], direct.User.Username(), password, port))}
	if os.Getuid() == 0 {
		args = append(args, "--user", "nobody")
	}
	pgbouncer := exec.Command("pgbouncer", args...)
	rig.Check(t, pgbouncer.Start())
	t.Cleanup(func() {
		_ = pgbouncer.Process.Kill()
		_ = pgbouncer.Wait()
	})
	rig.Eventually(t, "PgBouncer listens", func() bool {
		conn, err := net.Dial("tcp", address)
		return err == nil && conn.Close() == nil
	})
	return "postgres://anyone@" + address + "/pooled?sslmode=disable&default_query_exec_mode=cache_describe"
}

func TestTheWholeServerThroughPgBouncer(t *testing.T) {
	t.Parallel()
	s := rig.StartOn(t, rig.Embedded, settings.DatabaseURL.Name, pooled(t))
	other, _ := s.Serve()
	shop, user := s.Receiver(nil), s.User("ada")
	ada := s.SignedIn(user)
	grants := 0
	for _, command := range [][]string{
		{"projections", "rebuild", "--all"}, {"projections", "verify"}, {"keys", "rotate", "--now"}, {"audit", "seal"}, {"audit", "verify"}, {"log", "export"}, {"doctor"},
	} {
		process := s.Command(command...).Start()
		for again := true; again; again = !process.Exited() {
			tokens := other.Refresh(shop.App, ada.Grant(shop.App).Refresh).Tokens()
			s.WantLive(shop.App, tokens)
			other.Revoke(shop.App, tokens.Refresh).Want(200)
			s.WantDead(shop.App, tokens)
			grants++
		}
		rig.Equal(t, fmt.Sprint("the exit code of ", command), process.Wait(), 0)
	}
	rig.Equal(t, "the webhooks", len(shop.Await(grants)), grants)
	other.API(s.Login(s.Staff("root", domain.Admin)), "GET", "/api/admin/audit?user="+user.ID.String(), nil).Want(200, "CodeIssued")
}
