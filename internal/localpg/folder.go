package localpg

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"time"
)

// What the folder holds.
const (
	ownerLockFile    = "owner.lock"
	postgresLockFile = "postgres.lock"
	passwordFile     = "password"
	portFile         = "port"
	logFile          = "postgres.log"
	stagingDir       = "staging"
	dataDir          = "data"
	pidFile          = "data/postmaster.pid"
	versionFile      = "data/PG_VERSION"
)

const (
	pollInterval = 10 * time.Millisecond

	// ownerPatience covers an owner that was killed a moment ago and is still exiting.
	ownerPatience = 300 * time.Millisecond
	// orphanPatience outlasts the minute Postgres may take to miss its pid file.
	orphanPatience = 90 * time.Second
)

// folder is the exclusive use of a Server's directory.
//
// Two locks say who is alive, and unlike a recorded pid they cannot go stale.
// Only the Server's own process holds the owner lock. Every Postgres process
// inherits the Postgres lock, so it is free exactly when the last has exited.
type folder struct {
	dir          string
	ownerLock    *os.File
	postgresLock *os.File
}

// lockFolder returns once no other Server, and nothing left by one, uses dir.
func lockFolder(ctx context.Context, dir string) (*folder, error) {
	if dir == "" {
		return nil, errors.New("the private Postgres needs a folder")
	}
	dir, err := filepath.Abs(dir)
	if err != nil {
		return nil, fmt.Errorf("find the folder for Postgres: %w", err)
	}
	mode := fs.FileMode(0o700)
	if os.Geteuid() == 0 && !inheritedFoldersHavePaths() {
		mode = 0o711 // Root's stand-in has to walk down to the data.
	}
	if err := os.MkdirAll(dir, mode); err != nil {
		return nil, fmt.Errorf("create the folder for Postgres: %w", err)
	}

	f := &folder{dir: dir}
	if err := f.lockOutOwners(ctx); err != nil {
		return nil, err
	}
	if err := f.outwaitOrphans(ctx); err != nil {
		f.release()
		return nil, err
	}
	return f, nil
}

func (f *folder) lockOutOwners(ctx context.Context) (err error) {
	f.ownerLock, err = acquire(ctx, f.path(ownerLockFile), ownerPatience, func() error { return nil })
	if errors.Is(err, syscall.EWOULDBLOCK) {
		return fmt.Errorf("%s is %w: stop that one, or choose another folder", f.dir, ErrInUse)
	}
	return err
}

// outwaitOrphans waits for the Postgres of a dead owner to exit, and signals
// nobody. Normally its watchdog is already stopping it; failing that, Postgres
// quits when it finds its pid file gone. A stale file must go in any case, since
// Postgres refuses to start if the pid in it has been reused.
func (f *folder) outwaitOrphans(ctx context.Context) (err error) {
	f.postgresLock, err = acquire(ctx, f.path(postgresLockFile), orphanPatience, f.removePIDFile)
	if errors.Is(err, syscall.EWOULDBLOCK) {
		return fmt.Errorf("an earlier Postgres is still running: end the processes that have %s open", f.path(postgresLockFile))
	}
	if err != nil {
		return err
	}
	return f.removePIDFile()
}

func (f *folder) removePIDFile() error {
	if err := os.Remove(f.path(pidFile)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("clear up after an earlier Postgres: %w", err)
	}
	return nil
}

// release lets the next Server in. Postgres processes that linger keep their lock.
func (f *folder) release() {
	if f.postgresLock != nil {
		f.postgresLock.Close()
	}
	// Closing alone would leave it held by any child between its fork and exec.
	_ = syscall.Flock(int(f.ownerLock.Fd()), syscall.LOCK_UN)
	f.ownerLock.Close()
}

func (f *folder) path(name string) string { return filepath.Join(f.dir, name) }

// read returns a small file's text without the space around it.
func (f *folder) read(name string) (string, error) {
	text, err := os.ReadFile(f.path(name))
	return strings.TrimSpace(string(text)), err
}

// write replaces a small private file, all or nothing.
func (f *folder) write(name, text string) error {
	draft, err := os.OpenFile(f.path(name+".new"), os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
	if err != nil {
		return err
	}
	_, err = draft.WriteString(text + "\n")
	if err := errors.Join(err, draft.Sync(), draft.Close()); err != nil {
		return err
	}
	return os.Rename(draft.Name(), f.path(name))
}

// acquire locks a file, calling whileHeld after each refusal. When patience
// runs out the error is syscall.EWOULDBLOCK.
func acquire(ctx context.Context, path string, patience time.Duration, whileHeld func() error) (_ *os.File, err error) {
	file, err := os.OpenFile(path, os.O_RDONLY|os.O_CREATE, 0o600)
	if err != nil {
		return nil, fmt.Errorf("lock the folder for Postgres: %w", err)
	}
	defer func() {
		if err != nil {
			file.Close()
		}
	}()

	for deadline := time.Now().Add(patience); ; {
		err := syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB)
		if err == nil {
			return file, nil
		}
		if !errors.Is(err, syscall.EWOULDBLOCK) || time.Now().After(deadline) {
			return nil, fmt.Errorf("lock %s: %w", path, err)
		}
		if err := whileHeld(); err != nil {
			return nil, err
		}
		select {
		case <-ctx.Done():
			return nil, context.Cause(ctx)
		case <-time.After(pollInterval):
		}
	}
}
