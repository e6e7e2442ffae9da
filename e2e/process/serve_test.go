package process_test

import (
	"maps"
	"net"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/grantlog/grantlog/cli/settings"
	"github.com/grantlog/grantlog/e2e/rig"
	"github.com/grantlog/grantlog/internal/testkit/esdbtest"
)

func TestAnOperatorGoesFromEmptyStoresToASignIn(t *testing.T) {
	t.Parallel()
	for _, log := range rig.Logs {
		t.Run(string(log), func(t *testing.T) {
			t.Parallel()
			key, keyFile := rig.Command(t, nil, "keys", "generate").Succeeds(), filepath.Join(t.TempDir(), "master.key")
			rig.Check(t, os.WriteFile(keyFile, []byte(key), 0o600))
			stores := rig.Prepare(t, log, "", "GRANTLOG_ISSUER", "http://localhost:8080/\n", "GRANTLOG_SMTP_URL", "")
			values := maps.Clone(stores.Values)
			values["GRANTLOG_MASTER_KEY"], values["GRANTLOG_MASTER_KEY_FILE"] = "", keyFile

			// The first start is a race between the server and a command.
			server := rig.Command(t, values, "serve", "--listen", "127.0.0.1:0").Start()
			rig.Command(t, values, "user", "create", "--email", "Root@people.example", "--password-stdin", "--admin", "--reason", "the first admin").
				Input("a long password\n").Succeeds()
			made := rig.Command(t, values, "app", "create", "--name", "Shop", "--redirect-uri", rig.Callback).JSON()

			stores.Values["GRANTLOG_MASTER_KEY"] = key
			s := stores.Open(t).At("http://" + server.Await(`"listen":"([^"]+)"`))
			server.Await(`"rsa_signer":"(OpenSSL |Go \(built without cgo)`)
			root := rig.User{Email: "root@people.example", Password: "a long password"}
			app := rig.App{App: rig.Must(s.Node.Core.FindApp(t.Context(), made.Field("id")))(t), Secret: made.Field("client_secret")}
			s.WantLive(app, s.SignedIn(root).Grant(app))
			s.API(s.Login(root), "GET", "/api/admin/audit", nil).Want(200, `"actor":"operator"`, `"reason":"the first admin"`)
			rig.Equal(t, "the issuer", s.Get("/.well-known/openid-configuration").Field("issuer"), "http://localhost:8080")
			rig.Equal(t, "the accounts", s.Count("UserRegistered"), 1)
			server.Await("GRANTLOG_SMTP_URL is not set, so sign-up")
			rig.Equal(t, "the exit code", server.Signal(syscall.SIGTERM).Wait(), 0)
		})
	}
}

func TestABadStartNamesItsCauseAndCure(t *testing.T) {
	t.Parallel()
	s := rig.StartOn(t, rig.EventStore)
	s.User("ada")
	taken := rig.Must(net.Listen("tcp", "127.0.0.1:0"))(t)
	defer taken.Close()
	otherStore, otherPrefix := esdbtest.Store(t)
	serve := func(pairs ...string) *rig.Process {
		values := maps.Clone(s.Values)
		for i := 0; i < len(pairs); i += 2 {
			values["GRANTLOG_"+pairs[i]] = pairs[i+1]
		}
		return rig.Command(t, values, "serve", "--listen", "127.0.0.1:0")
	}

	rig.Command(t, nil, "serve").Fails("GRANTLOG_ISSUER is not set")
	serve("EVENTSTORE_URL", "").Fails("GRANTLOG_EVENTSTORE_URL is not set", "embedded")
	serve("ISSUER", "http://id.example.com").Fails("GRANTLOG_ISSUER", "https://")
	serve("MASTER_KEY", "short").Fails("GRANTLOG_MASTER_KEY", "keys generate")
	serve("MASTER_KEY", strings.Repeat("A", 43)).Fails("does not open", "GRANTLOG_MASTER_KEY")
	serve("DATABASE_URL", strings.Replace(s.Values.Get(settings.DatabaseURL), "grantlog_test_", "missing_", 1)).Fails("does not exist", "GRANTLOG_DATABASE_URL")
	serve("EVENTSTORE_URL", otherStore, "STREAM_PREFIX", otherPrefix).Fails("another log")
	rig.Command(t, s.Values, "serve", "--listen", taken.Addr().String()).Fails("in use", "--listen")
	rig.Command(t, nil, "dev", "--listen", "0.0.0.0:0").Fails("loopback")
	rig.Command(t, nil, "user", "list").Fails("no dev instance", "grantlog dev")
	rig.Command(t, nil, "user", "create").Fails(`"email"`, "grantlog user create --help")
	rig.Command(t, nil, "user", "crate").Fails("unknown command")
	rig.Command(t, nil, "help", "user", "crate").Fails(`"user crate"`, "grantlog user --help")
	export := string(rig.Must(os.ReadFile("../operate/testdata/format-1/log.jsonl"))(t))
	rig.Command(t, settings.Values{"TMPDIR": filepath.Join(t.TempDir(), "missing")}, "log", "import", "-").Input(export).Fails("no such file", "TMPDIR")
}

func TestAHangUpStopsANodeUnlessItRunsUnderNohup(t *testing.T) {
	t.Parallel()
	s := rig.Start(t)
	lasting := s.Command("serve", "--listen", "127.0.0.1:0")
	lasting.Cmd.Path, lasting.Cmd.Args = rig.Must(exec.LookPath("nohup"))(t), append([]string{"nohup"}, lasting.Cmd.Args...)
	node := s.At("http://" + lasting.Start().Await(`"msg":"ready".*"listen":"([^"]+)"`))
	lasting.Signal(syscall.SIGHUP)

	_, plain := s.Serve()
	if !signal.Ignored(syscall.SIGHUP) { // These tests may run under nohup themselves.
		rig.Equal(t, "the exit code", plain.Signal(syscall.SIGHUP).Wait(), 0)
	}
	node.Get("/readyz").Want(200)
}
