package localpg

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
)

// ownerVariable makes this test binary own a Server in the folder it names.
const ownerVariable = "LOCALPG_TEST_OWNER"

// scratch outlives each test, and every user can enter it.
var scratch string

func TestMain(m *testing.M) {
	run := func() error { return runTests(m) }
	if dir := os.Getenv(ownerVariable); dir != "" {
		run = func() error { return runOwner(dir) }
	}
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func runTests(m *testing.M) (err error) {
	if scratch, err = os.MkdirTemp("", "grantlog-localpg-"); err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	if err := os.Chmod(scratch, 0o711); err != nil {
		return err
	}
	if m.Run() != 0 {
		return errors.New("tests failed")
	}
	return nil
}

// runOwner stands in for `grantlog dev`. It prints its URL, and when interrupted
// it drains, which lasts until its input closes, and then stops Postgres.
func runOwner(dir string) error {
	ctx, cancel := signal.NotifyContext(context.Background(), os.Interrupt)
	defer cancel()
	server, err := Start(ctx, options(dir))
	if err != nil {
		return err
	}
	inputClosed := make(chan struct{})
	go func() {
		bufio.NewScanner(os.Stdin).Scan()
		close(inputClosed)
	}()
	fmt.Println(server.URL())
	select {
	case <-ctx.Done():
		fmt.Println("draining")
		<-inputClosed
	case <-inputClosed:
	}
	return server.Stop()
}

// owner is a process running runOwner, leading a process group as in a terminal.
type owner struct {
	t      *testing.T
	cmd    *exec.Cmd
	output *bufio.Scanner
	finish func() error
}

func startOwner(t *testing.T, binary, dir string, as account) *owner {
	t.Helper()
	cmd := exec.Command(binary)
	cmd.Env = append(os.Environ(), ownerVariable+"="+dir)
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Credential: as.credential}
	cmd.Stderr = os.Stderr
	input, err := cmd.StdinPipe()
	must(t, err)
	output, err := cmd.StdoutPipe()
	must(t, err)
	must(t, cmd.Start())

	o := &owner{t: t, cmd: cmd, output: bufio.NewScanner(output)}
	o.finish = sync.OnceValue(func() error {
		input.Close()
		return cmd.Wait()
	})
	t.Cleanup(func() { _ = o.finish() })
	return o
}

func (o *owner) nextLine() string {
	o.t.Helper()
	if !o.output.Scan() {
		o.t.Fatalf("the owner exited: %v", o.finish())
	}
	return o.output.Text()
}

func (o *owner) kill() {
	o.t.Helper()
	must(o.t, o.cmd.Process.Kill())
	_ = o.finish()
}

func thisBinary(t *testing.T) string {
	t.Helper()
	path, err := os.Executable()
	must(t, err)
	return path
}

func options(dir string) Options {
	return Options{Dir: dir, BinDir: os.Getenv("GRANTLOG_POSTGRES_BIN"), Fast: true}
}

func start(t *testing.T, dir string) *Server {
	t.Helper()
	server, err := Start(t.Context(), options(dir))
	must(t, err)
	t.Cleanup(func() { _ = server.Stop() })
	return server
}

var template = sync.OnceValues(func() (string, error) {
	dir := filepath.Join(scratch, "template")
	server, err := Start(context.Background(), options(dir))
	if err != nil {
		return "", err
	}
	return dir, errors.Join(server.Stop(), os.Remove(filepath.Join(dir, portFile)))
})

// existingFolder copies a stopped Server's folder, which is quicker than initdb.
// For root, the copy also shows that data owned by root is taken over.
func existingFolder(t *testing.T) string {
	t.Helper()
	original, err := template()
	must(t, err)
	dir := t.TempDir()
	must(t, os.CopyFS(dir, os.DirFS(original)))
	must(t, os.Chmod(filepath.Join(dir, dataDir), 0o700))
	return dir
}

// query runs SQL and returns its first value as text, if there is one.
func query(ctx context.Context, url, sql string) (string, error) {
	conn, err := pgx.Connect(ctx, url)
	if err != nil {
		return "", err
	}
	defer conn.Close(ctx)
	results, err := conn.PgConn().Exec(ctx, sql).ReadAll()
	if err != nil || len(results[0].Rows) == 0 {
		return "", err
	}
	return string(results[0].Rows[0][0]), nil
}

func expect(t *testing.T, url, sql, want string) {
	t.Helper()
	got, err := query(t.Context(), url, sql)
	if err != nil || got != want {
		t.Fatalf("%s: got %q, %v, want %q", sql, got, err, want)
	}
}

func storeNote(t *testing.T, url string) {
	t.Helper()
	expect(t, url, "CREATE TABLE notes AS SELECT 'kept' AS note", "")
}

func expectNote(t *testing.T, url string) {
	t.Helper()
	expect(t, url, "SELECT note FROM notes", "kept")
}

// expectOneLine checks that err is a single line that has every phrase.
func expectOneLine(t *testing.T, err error, phrases ...string) {
	t.Helper()
	if err == nil || strings.Contains(err.Error(), "\n") {
		t.Fatalf("got %v, want an error of one line", err)
	}
	for _, phrase := range phrases {
		if !strings.Contains(err.Error(), phrase) {
			t.Errorf("error %q does not say %q", err, phrase)
		}
	}
}

func eventually(t *testing.T, what string, happened func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !happened(); time.Sleep(pollInterval) {
		if time.Now().After(deadline) {
			t.Fatalf("still waiting until %s", what)
		}
	}
}

func exists(path ...string) bool {
	_, err := os.Stat(filepath.Join(path...))
	return err == nil
}

// postgresIsGone reports whether every Postgres process of a folder has exited.
func postgresIsGone(t *testing.T, dir string) bool {
	t.Helper()
	lock, err := os.Open(filepath.Join(dir, postgresLockFile))
	must(t, err)
	defer lock.Close()
	return syscall.Flock(int(lock.Fd()), syscall.LOCK_SH|syscall.LOCK_NB) == nil
}

func postmasterPID(t *testing.T, dir string) int {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(dir, pidFile))
	must(t, err)
	first, _, _ := strings.Cut(string(text), "\n")
	pid, err := strconv.Atoi(first)
	must(t, err)
	return pid
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
