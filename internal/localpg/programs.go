package localpg

import (
	"cmp"
	"context"
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
)

// oldestMajor is the first version with DROP DATABASE … WITH (FORCE).
const oldestMajor = 13

// packagedFolders are where package managers put Postgres's programs, mostly
// off PATH. scripts/need-postgres looks in the same places.
var packagedFolders = []string{
	"/usr/lib/postgresql/*/bin",                      // Debian, Ubuntu
	"/usr/pgsql-*/bin",                               // RHEL, Fedora
	"/usr/libexec/postgresql*",                       // Alpine
	"/opt/homebrew/opt/postgresql*/bin",              // Homebrew on Apple silicon
	"/usr/local/opt/postgresql*/bin",                 // Homebrew on Intel
	"/home/linuxbrew/.linuxbrew/opt/postgresql*/bin", // Homebrew on Linux
	"/Applications/Postgres.app/Contents/Versions/*/bin",
	"/usr/local/pgsql/bin", // built from source
}

var versionLine = regexp.MustCompile(`\(PostgreSQL\) (\d+)`)

// installation is a folder with the programs of one major version.
type installation struct {
	dir   string
	major int
}

func (i installation) program(name string) string { return filepath.Join(i.dir, name) }

// findInstallations lists what an account can run, best first: binDir alone if
// it is given, otherwise the one on PATH and then the packaged ones, newest first.
func findInstallations(ctx context.Context, binDir string, as account) ([]installation, error) {
	if binDir != "" {
		found, err := inspect(ctx, binDir, as)
		if err != nil {
			return nil, fmt.Errorf("cannot run Postgres from %s (%w): name a folder with postgres and initdb that any user can run", binDir, err)
		}
		return []installation{found}, nil
	}

	var all []installation
	for _, pattern := range packagedFolders {
		dirs, _ := filepath.Glob(pattern) // Fails only for a malformed pattern.
		for _, dir := range dirs {
			if found, err := inspect(ctx, dir, as); err == nil {
				all = append(all, found)
			}
		}
	}
	slices.SortStableFunc(all, func(a, b installation) int { return cmp.Compare(b.major, a.major) })

	if onPath, err := exec.LookPath("postgres"); err == nil {
		if found, err := inspect(ctx, filepath.Dir(onPath), as); err == nil {
			all = slices.Insert(all, 0, found)
		}
	}
	return all, nil
}

func inspect(ctx context.Context, dir string, as account) (installation, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return installation{}, err
	}
	found := installation{dir: dir}
	if _, err := exec.LookPath(found.program("initdb")); err != nil {
		return installation{}, err
	}

	cmd := exec.CommandContext(ctx, found.program("postgres"), "--version")
	cmd.Dir, cmd.Env = "/", environment
	cmd.SysProcAttr = &syscall.SysProcAttr{Credential: as.credential}
	output, err := cmd.Output()
	if err != nil {
		return installation{}, err
	}
	match := versionLine.FindSubmatch(output)
	if match == nil {
		return installation{}, fmt.Errorf("%s reports no version", cmd.Path)
	}
	found.major, err = strconv.Atoi(string(match[1]))
	return found, err
}

// chooseForNewData picks the best installation that is recent enough.
func chooseForNewData(all []installation) (installation, error) {
	for _, candidate := range all {
		if candidate.major >= oldestMajor {
			return candidate, nil
		}
	}
	return installation{}, fmt.Errorf("need the programs of Postgres %d or later, and found %s: "+
		"install them (`apt-get install postgresql`, `brew install postgresql@17`), or run `make run`, which does",
		oldestMajor, describe(all))
}

// chooseForData picks the best installation that can read what major wrote in dir.
func chooseForData(all []installation, major, dir string) (installation, error) {
	for _, candidate := range all {
		if strconv.Itoa(candidate.major) == major {
			return candidate, nil
		}
	}
	return installation{}, fmt.Errorf("the data in %[1]s needs Postgres %[2]s, and found %[3]s: "+
		"install Postgres %[2]s, or delete that folder to start afresh", dir, major, describe(all))
}

func describe(all []installation) string {
	if len(all) == 0 {
		return "none that an ordinary user can run"
	}
	names := make([]string, len(all))
	for i, found := range all {
		names[i] = fmt.Sprintf("%d in %s", found.major, found.dir)
	}
	return "only " + strings.Join(names, ", ")
}
