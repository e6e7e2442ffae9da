package localpg

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/jackc/pgx/v5"
)

func TestPostgresStopsWhenItsOwnerIsKilled(t *testing.T) {
	t.Parallel()
	dir := existingFolder(t)
	owner := startOwner(t, thisBinary(t), dir, account{})
	idle, err := pgx.Connect(t.Context(), owner.nextLine())
	must(t, err)
	defer idle.Close(t.Context())

	owner.kill()
	eventually(t, "Postgres is gone", func() bool { return postgresIsGone(t, dir) })
}

func TestStartRightAfterTheOwnerIsKilled(t *testing.T) {
	t.Parallel()
	dir := existingFolder(t)
	owner := startOwner(t, thisBinary(t), dir, account{})
	address := owner.nextLine()
	storeNote(t, address)
	owner.kill()

	start(t, dir)
	expectNote(t, address)
}

func TestStartAfterTheOwnerIsKilledDuringInitdb(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	owner := startOwner(t, thisBinary(t), dir, account{})
	eventually(t, "initdb is under way", func() bool {
		return exists(dir, stagingDir, dataDir, "global", "pg_control") || exists(dir, dataDir)
	})
	owner.kill()

	expect(t, start(t, dir).URL(), "SELECT 1", "1")
	if exists(dir, stagingDir) {
		t.Error("the unfinished data is still there")
	}
}

func TestStartAfterPostgresIsKilled(t *testing.T) {
	t.Parallel()
	dir := existingFolder(t)
	first := start(t, dir)
	storeNote(t, first.URL())

	must(t, syscall.Kill(postmasterPID(t, dir), syscall.SIGKILL))
	<-first.Done()
	expectOneLine(t, first.Stop(), "stopped unexpectedly", logFile)

	expectNote(t, start(t, dir).URL())
}

func TestReusedPIDIsLeftAlone(t *testing.T) {
	t.Parallel()
	dir := existingFolder(t)
	as, err := chooseAccount(dir)
	must(t, err)
	// Postgres would take a live process of its own account for a postmaster.
	stranger := exec.Command("cat")
	stranger.SysProcAttr = &syscall.SysProcAttr{Credential: as.credential}
	input, err := stranger.StdinPipe()
	must(t, err)
	must(t, stranger.Start())
	stale := fmt.Sprintf("%d\n%s\n1\n1\n\n%s\n\nready   \n", stranger.Process.Pid, dir, loopback)
	must(t, os.WriteFile(filepath.Join(dir, pidFile), []byte(stale), 0o600))

	server := start(t, dir)
	expect(t, server.URL(), "SELECT 1", "1")
	must(t, server.Stop())

	input.Close()
	if err := stranger.Wait(); err != nil {
		t.Errorf("the process with the reused pid was disturbed: %v", err)
	}
}
