package localpg

import (
	"os"
	"os/user"
	"path/filepath"
	"testing"
)

func TestRootNeedsNoPostgresAccount(t *testing.T) {
	nobody := ordinaryAccount(t)
	dir := existingFolder(t)
	usual := standIns
	t.Cleanup(func() { standIns = usual })

	standIns = []string{"no-such-account", "root"}
	_, err := Start(t.Context(), options(dir))
	expectOneLine(t, err, "useradd")

	standIns = []string{"no-such-account", "nobody"}
	expect(t, start(t, dir).URL(), "SELECT 1", "1")
	expectOwner(t, filepath.Join(dir, pidFile), nobody)
}

func TestOrdinaryUserAndRootCanTakeTurns(t *testing.T) {
	t.Parallel()
	nobody := ordinaryAccount(t)
	home := filepath.Join(scratch, "home")
	t.Cleanup(func() { must(t, os.RemoveAll(home)) })
	program, err := os.ReadFile(thisBinary(t))
	must(t, err)
	must(t, os.Mkdir(home, 0o700))
	binary := filepath.Join(home, "owner")
	writeProgram(t, binary, program)
	must(t, nobody.take(home))
	dir := filepath.Join(home, "postgres")

	owner := startOwner(t, binary, dir, nobody)
	storeNote(t, owner.nextLine())
	must(t, owner.finish())

	server := start(t, dir)
	expectNote(t, server.URL())
	must(t, server.Stop())
	expectOwner(t, filepath.Join(dir, dataDir), nobody)

	owner = startOwner(t, binary, dir, nobody)
	if owner.nextLine() != server.URL() {
		t.Error("the URL changed")
	}
	must(t, owner.finish())
}

func ordinaryAccount(t *testing.T) account {
	t.Helper()
	if os.Geteuid() != 0 {
		t.Skip("only root can act as another user")
	}
	nobody, ok := unprivileged(user.Lookup("nobody"))
	if !ok {
		t.Fatal("there is no account named nobody")
	}
	return nobody
}

func expectOwner(t *testing.T, path string, want account) {
	t.Helper()
	uid, err := ownerOf(path)
	must(t, err)
	if uid != want.credential.Uid {
		t.Errorf("%s belongs to user %d, want %d", path, uid, want.credential.Uid)
	}
}
