package localpg

import (
	"context"
	"errors"
	"net"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
)

func TestNewServerIsPrivateAndIgnoresItsSurroundings(t *testing.T) {
	outside := filepath.Join(t.TempDir(), "only its owner may enter")
	must(t, os.Mkdir(outside, 0o700))
	dir := filepath.Join(outside, strings.Repeat("a long name ", 20), `it's "odd" $HOME é`, strings.Repeat("x", 200))

	var server *Server
	t.Run("starts", func(inner *testing.T) {
		for name, value := range map[string]string{
			"PGDATA": "/nowhere", "PGPORT": "1", "PGDATESTYLE": "German", "PGCLIENTENCODING": "LATIN1",
			"LC_ALL": "xx_XX.ISO-8859-1", "TZ": "Asia/Tokyo",
		} {
			inner.Setenv(name, value)
		}
		opts := options(dir)
		opts.Fast = false
		var err error
		server, err = Start(inner.Context(), opts)
		must(inner, err)
	})
	if server == nil {
		return
	}
	t.Cleanup(func() { must(t, server.Stop()) })

	for setting, want := range map[string]string{
		"server_encoding": "UTF8", "client_encoding": "UTF8", "lc_messages": "C", "DateStyle": "ISO, MDY", "TimeZone": "UTC",
		"listen_addresses": "127.0.0.1", "unix_socket_directories": "", "fsync": "on",
	} {
		expect(t, server.URL(), "SHOW "+setting, want)
	}
	expect(t, server.URL(), "SELECT datcollate FROM pg_database WHERE datname = current_database()", "C")
	expect(t, server.URL(), "SELECT string_agg(DISTINCT auth_method, ',') FROM pg_hba_file_rules", "scram-sha-256")

	guess := parse(t, server.URL())
	guess.User = url.UserPassword(superuser, "a guess")
	_, err := query(t.Context(), guess.String(), "SELECT 1")
	if refusal, ok := errors.AsType[*pgconn.PgError](err); !ok || refusal.Code != "28P01" {
		t.Errorf("a wrong password got %v, want a refusal", err)
	}

	for path, want := range map[string]os.FileMode{
		outside: 0o700, dir: 0o700, filepath.Join(dir, dataDir): 0o700, filepath.Join(dir, passwordFile): 0o600,
	} {
		info, err := os.Lstat(path)
		must(t, err)
		if got := info.Mode().Perm(); got != want {
			t.Errorf("%s has mode %v, want %v", filepath.Base(path), got, want)
		}
	}
}

func TestRestartKeepsDataAndURL(t *testing.T) {
	t.Parallel()
	dir := existingFolder(t)
	first := start(t, dir)
	storeNote(t, first.URL())
	idle, err := pgx.Connect(t.Context(), first.URL())
	must(t, err)
	defer idle.Close(t.Context())

	must(t, first.Stop())
	must(t, first.Stop())
	<-first.Done()

	if start(t, dir).URL() != first.URL() {
		t.Fatal("the URL changed")
	}
	expectNote(t, first.URL())
}

func TestTakenPortIsReplaced(t *testing.T) {
	t.Parallel()
	stranger, err := net.Listen("tcp", loopback+":0")
	must(t, err)
	defer stranger.Close()
	_, taken, _ := net.SplitHostPort(stranger.Addr().String())
	dir := existingFolder(t)
	must(t, os.WriteFile(filepath.Join(dir, portFile), []byte(taken), 0o600))

	server := start(t, dir)
	saved, err := server.folder.read(portFile)
	must(t, err)
	expect(t, server.URL(), "SHOW port", saved)
	if saved == taken {
		t.Errorf("still on port %s", taken)
	}
}

func TestFolderHasOneServerAtATime(t *testing.T) {
	t.Parallel()
	dir := existingFolder(t)
	first := start(t, dir)
	storeNote(t, first.URL())

	_, err := Start(t.Context(), options(dir))
	if !errors.Is(err, ErrInUse) {
		t.Fatalf("a second start got %v, want ErrInUse", err)
	}
	expectOneLine(t, err, dir, "stop that one")
	if !exists(dir, pidFile) {
		t.Error("the refused start removed the pid file")
	}

	neighbour := start(t, existingFolder(t))
	expect(t, neighbour.URL(), "SELECT to_regclass('notes') IS NULL", "t")
	must(t, neighbour.Stop())
	expectNote(t, first.URL())
}

func TestFastServerSkipsFsyncAndTakesMoreConnections(t *testing.T) {
	t.Parallel()
	server := start(t, existingFolder(t))
	expect(t, server.URL(), "SHOW fsync", "off")
	expect(t, server.URL(), "SHOW max_connections", "500")
}

func TestCtrlCLeavesPostgresUpWhileItsOwnerDrains(t *testing.T) {
	t.Parallel()
	dir := existingFolder(t)
	owner := startOwner(t, thisBinary(t), dir, account{})
	address := owner.nextLine()

	must(t, syscall.Kill(-owner.cmd.Process.Pid, syscall.SIGINT))
	if got := owner.nextLine(); got != "draining" {
		t.Fatalf("the owner said %q", got)
	}
	expect(t, address, "SELECT 1", "1")

	must(t, owner.finish())
	if exists(dir, pidFile) {
		t.Error("Postgres did not shut down cleanly")
	}
}

func TestCancelledStartLeavesNothingRunning(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	programs := fakePrograms(t, "17.2", `mkdir "$2"; exec sleep 600`)
	result := make(chan error, 1)
	go func() {
		_, err := Start(ctx, Options{Dir: dir, BinDir: programs})
		result <- err
	}()
	eventually(t, "initdb runs", func() bool { return exists(dir, stagingDir, dataDir) })

	cancel()
	if err := <-result; !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v, want context.Canceled", err)
	}
	eventually(t, "initdb is gone", func() bool { return postgresIsGone(t, dir) })
}

func TestFailuresNameTheirCause(t *testing.T) {
	t.Parallel()
	t.Run("a lost password", func(t *testing.T) {
		dir := t.TempDir()
		writeVersion(t, dir, "17")
		must(t, os.Remove(filepath.Join(dir, passwordFile)))
		_, err := Start(t.Context(), options(dir))
		expectOneLine(t, err, passwordFile, "start afresh")
	})
	t.Run("damaged data", func(t *testing.T) {
		dir := existingFolder(t)
		must(t, os.Remove(filepath.Join(dir, dataDir, "global", "pg_control")))
		_, err := Start(t.Context(), options(dir))
		expectOneLine(t, err, "could not find the database system", logFile)
	})
	t.Run("initdb repeats the password", func(t *testing.T) {
		dir := t.TempDir()
		programs := fakePrograms(t, "17.2", `echo "initdb: error: cannot use $(cat "$6")"; exit 1`)
		_, err := Start(t.Context(), Options{Dir: dir, BinDir: programs})
		expectOneLine(t, err, "cannot use …:")
	})
}

func parse(t *testing.T, address string) *url.URL {
	t.Helper()
	parsed, err := url.Parse(address)
	must(t, err)
	return parsed
}
