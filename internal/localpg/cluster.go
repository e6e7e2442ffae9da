package localpg

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"regexp"
	"runtime"
	"strings"
)

// complaint matches the lines in which initdb and postgres say why they give up.
var complaint = regexp.MustCompile(`(?m)(?:FATAL:|PANIC:|^initdb: error:|^postgres:) +(.+)$`)

// cluster is a data directory and what it takes to run Postgres on it.
type cluster struct {
	folder   *folder
	programs installation
	account  account
	password string
	fast     bool
}

// openCluster finds the cluster in a folder, or creates it.
func openCluster(ctx context.Context, dir *folder, opts Options) (*cluster, error) {
	as, err := chooseAccount(dir.path(dataDir))
	if err != nil {
		return nil, err
	}
	installed, err := findInstallations(ctx, opts.BinDir, as)
	if err := cmp.Or(context.Cause(ctx), err); err != nil {
		return nil, err
	}
	c := &cluster{folder: dir, account: as, fast: opts.Fast}

	if _, err := os.Stat(dir.path(dataDir)); errors.Is(err, fs.ErrNotExist) {
		if c.programs, err = chooseForNewData(installed); err != nil {
			return nil, err
		}
		return c, c.create(ctx)
	}

	major, err := dir.read(versionFile)
	if err != nil {
		return nil, c.incomplete(err)
	}
	if c.password, err = dir.read(passwordFile); err != nil {
		return nil, c.incomplete(err)
	}
	if c.programs, err = chooseForData(installed, major, dir.dir); err != nil {
		return nil, err
	}
	return c, c.account.take(dir.path(dataDir))
}

func (c *cluster) incomplete(err error) error {
	return fmt.Errorf("%w: restore that file, or delete %s to start afresh", err, c.folder.dir)
}

// create builds the data aside and moves it into place whole, so a crash leaves
// either no cluster or a complete one.
func (c *cluster) create(ctx context.Context) error {
	c.password = rand.Text()
	if err := c.stage(); err != nil {
		return fmt.Errorf("prepare the private Postgres: %w", err)
	}
	defer os.RemoveAll(c.folder.path(stagingDir))

	initdb, err := c.launch("initdb", stagingDir, func(staging string) []string {
		args := []string{
			"--pgdata", staging + "/" + dataDir,
			"--username", superuser,
			"--pwfile", staging + "/" + passwordFile,
			"--auth", "scram-sha-256",
			"--encoding", "UTF8",
			"--locale", "C",
		}
		if c.fast {
			args = append(args, "--no-sync")
		}
		return args
	})
	if err != nil {
		return err
	}
	select {
	case <-ctx.Done():
		initdb.abandon()
		return context.Cause(ctx)
	case <-initdb.exited:
	}
	if !initdb.cmd.ProcessState.Success() {
		return c.failure("create", initdb)
	}
	return os.Rename(c.folder.path(stagingDir+"/"+dataDir), c.folder.path(dataDir))
}

// stage saves the password, and makes a fresh folder where initdb can read a copy.
func (c *cluster) stage() error {
	staging := c.folder.path(stagingDir)
	if err := os.RemoveAll(staging); err != nil {
		return err
	}
	if err := os.Mkdir(staging, 0o700); err != nil {
		return err
	}
	for _, name := range []string{passwordFile, stagingDir + "/" + passwordFile} {
		if err := c.folder.write(name, c.password); err != nil {
			return err
		}
	}
	return c.account.take(staging)
}

// launch starts a program that works in the subfolder sub, with a fresh log.
// args is given the path by which the program reaches that subfolder.
//
// On Linux that path leads through an inherited descriptor, not through the
// folders above, so neither their permissions nor their length matter. A
// relative path would not do: Postgres makes it absolute.
func (c *cluster) launch(program, sub string, args func(path string) []string) (*process, error) {
	workspace, err := os.Open(c.folder.path(sub))
	if err != nil {
		return nil, err
	}
	defer workspace.Close()
	log, err := os.OpenFile(c.folder.path(logFile), os.O_WRONLY|os.O_CREATE|os.O_TRUNC|os.O_APPEND, 0o600)
	if err != nil {
		return nil, err
	}
	defer log.Close()

	path := workspace.Name()
	if inheritedFoldersHavePaths() {
		path = "/proc/self/fd/3"
	}
	cmd := exec.Command(c.programs.program(program), args(path)...)
	cmd.Stdout, cmd.Stderr = log, log
	cmd.ExtraFiles = []*os.File{workspace, c.folder.postgresLock}

	started, err := startProcess(cmd, c.account)
	if err != nil {
		return nil, fmt.Errorf("run %s: %w", program, err)
	}
	return started, nil
}

func inheritedFoldersHavePaths() bool {
	_, err := os.Stat("/proc/self/fd")
	return runtime.GOOS == "linux" && err == nil
}

// failure explains in one line why a program gave up.
func (c *cluster) failure(verb string, p *process) error {
	reason := p.cmd.ProcessState.String()
	log, _ := c.folder.read(logFile) // Without it, the exit status has to do.
	if match := complaint.FindStringSubmatch(log); match != nil {
		reason = strings.ReplaceAll(match[1], c.password, "…")
	}
	cure := "see " + c.folder.path(logFile)
	if c.account.credential != nil && strings.Contains(reason, "Permission denied") {
		cure = "run as an ordinary user, or " + cure
	}
	return fmt.Errorf("%s the private Postgres: %s: %s", verb, reason, cure)
}
