//go:build releases

// Package releases_test holds today's build to the first release: it upgrades an
// installation from it, and looks for anything of it that is gone. `make releases` runs it.
package releases_test

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"

	"github.com/grantlog/grantlog/e2e/rig"
)

const (
	firstCommit = "9cdfa0e"
	repository  = "../.."

	today rig.Release = ""
)

func TestMain(m *testing.M) { rig.Main(m) }

// firstRelease returns the first release's binary, and the folder of its source.
func firstRelease(t testing.TB) (binary rig.Release, source string) {
	t.Helper()
	folder := rig.Must(buildFirstRelease())(t)
	return rig.Release(filepath.Join(folder, "grantlog")), folder
}

// buildFirstRelease keeps its work under .tools. The folder gets its name
// last, so that an interrupted build is never taken for a whole one.
var buildFirstRelease = sync.OnceValues(func() (string, error) {
	folder, err := filepath.Abs(filepath.Join(repository, ".tools", "grantlog-"+firstCommit))
	if err != nil {
		return "", err
	}
	if _, err := os.Stat(folder); err == nil {
		return folder, nil
	}
	if err := run(repository, "git", "cat-file", "-e", firstCommit+"^{commit}"); err != nil {
		return "", fmt.Errorf("this test builds commit %s, which is not in this clone: if it is shallow, run `git fetch --unshallow`: %w", firstCommit, err)
	}
	unfinished := fmt.Sprint(folder, ".", os.Getpid())
	if err := os.MkdirAll(unfinished, 0o755); err != nil {
		return "", err
	}
	defer os.RemoveAll(unfinished)
	if err := run(repository, "git", "archive", "--output", filepath.Join(unfinished, "source.tar"), firstCommit); err != nil {
		return "", err
	}
	if err := run(unfinished, "tar", "-xf", "source.tar"); err != nil {
		return "", err
	}
	if err := run(unfinished, "go", "build", "-buildvcs=false", "-o", "grantlog", "."); err != nil {
		return "", err
	}
	if err := os.Rename(unfinished, folder); !errors.Is(err, os.ErrExist) { // Another run may have finished first.
		return folder, err
	}
	return folder, nil
})

func run(folder, program string, args ...string) error {
	command := exec.Command(program, args...)
	command.Dir = folder
	if output, err := command.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w\n%s", command, err, output)
	}
	return nil
}
