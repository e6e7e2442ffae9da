package localpg

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"syscall"
	"testing"
)

func TestSearchPrefersPathThenTheNewest(t *testing.T) {
	onPath, older, newer := fakePrograms(t, "12.9", ""), fakePrograms(t, "14.1 (Homebrew)", ""), fakePrograms(t, "18beta1", "")
	clientOnly := fakePrograms(t, "19.0", "")
	must(t, os.Remove(filepath.Join(clientOnly, "initdb")))
	searchOnly(t, onPath, older, clientOnly, newer)

	found, err := findInstallations(t.Context(), "", account{})
	must(t, err)
	if want := []installation{{onPath, 12}, {newer, 18}, {older, 14}}; !slices.Equal(found, want) {
		t.Fatalf("found %v, want %v", found, want)
	}
	if got, err := chooseForNewData(found); err != nil || got.dir != newer {
		t.Errorf("new data gets %v, %v, want the first that is recent enough", got, err)
	}
	if got, err := chooseForData(found, "14", "somewhere"); err != nil || got.dir != older {
		t.Errorf("data of version 14 gets %v, %v", got, err)
	}
}

func TestRootPassesOverProgramsThatOnlyRootCanRun(t *testing.T) {
	nobody := ordinaryAccount(t)
	private, public := fakePrograms(t, "18.0", ""), fakePrograms(t, "17.0", "")
	must(t, os.Chmod(private, 0o700))
	searchOnly(t, private, public)

	found, err := findInstallations(t.Context(), "", nobody)
	if want := []installation{{public, 17}}; err != nil || !slices.Equal(found, want) {
		t.Fatalf("found %v, %v, want %v", found, err, want)
	}
}

func TestUnusableProgramsNameTheCure(t *testing.T) {
	searchOnly(t, t.TempDir())

	t.Run("none", func(t *testing.T) {
		_, err := Start(t.Context(), Options{Dir: t.TempDir()})
		expectOneLine(t, err, "found none", "apt-get install postgresql")
	})
	t.Run("an empty BinDir", func(t *testing.T) {
		empty := t.TempDir()
		_, err := Start(t.Context(), Options{Dir: t.TempDir(), BinDir: empty})
		expectOneLine(t, err, empty, "postgres and initdb")
	})
	t.Run("too old", func(t *testing.T) {
		_, err := Start(t.Context(), Options{Dir: t.TempDir(), BinDir: fakePrograms(t, "9.6.24", "")})
		expectOneLine(t, err, "13 or later", "only 9 in")
	})
	t.Run("another version than the data's", func(t *testing.T) {
		dir := t.TempDir()
		writeVersion(t, dir, "14")
		_, err := Start(t.Context(), Options{Dir: dir, BinDir: fakePrograms(t, "17.2", "")})
		expectOneLine(t, err, "only 17 in", "install Postgres 14", dir)
	})
}

func searchOnly(t *testing.T, path string, packaged ...string) {
	t.Helper()
	t.Setenv("PATH", path)
	usual := packagedFolders
	packagedFolders = packaged
	t.Cleanup(func() { packagedFolders = usual })
}

// fakePrograms returns a folder with a postgres that only tells its version,
// and an initdb that runs a shell script.
func fakePrograms(t *testing.T, version, initdb string) string {
	t.Helper()
	dir, err := os.MkdirTemp(scratch, "programs-")
	must(t, err)
	must(t, os.Chmod(dir, 0o755))
	writeProgram(t, filepath.Join(dir, "postgres"), fmt.Appendf(nil, "#!/bin/sh\necho 'postgres (PostgreSQL) %s'\n", version))
	writeProgram(t, filepath.Join(dir, "initdb"), []byte("#!/bin/sh\n"+initdb+"\n"))
	return dir
}

// writeProgram holds off forks, since a child that inherits the open file
// would make running it fail with "text file busy".
func writeProgram(t *testing.T, path string, content []byte) {
	t.Helper()
	syscall.ForkLock.RLock()
	defer syscall.ForkLock.RUnlock()
	must(t, os.WriteFile(path, content, 0o755))
	must(t, os.Chmod(path, 0o755))
}

// writeVersion makes a folder look as if that major version had been run in it.
func writeVersion(t *testing.T, dir, major string) {
	t.Helper()
	must(t, os.Mkdir(filepath.Join(dir, dataDir), 0o700))
	must(t, os.WriteFile(filepath.Join(dir, versionFile), []byte(major+"\n"), 0o600))
	must(t, os.WriteFile(filepath.Join(dir, passwordFile), []byte("unused\n"), 0o600))
}
