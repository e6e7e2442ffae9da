package dev

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/grantlog/grantlog/cli/settings"
	"github.com/grantlog/grantlog/internal/localpg"
)

const (
	descriptionFile = "dev.json"
	secretsFile     = "secrets.json"
	lockFile        = "dev.lock"
	guardFile       = "guard.yaml"
)

// folder is the value of --data.
type folder string

func (f folder) path(name string) string { return filepath.Join(string(f), name) }

// lock keeps a second dev out, and takes dev.json away until this one is ready.
func (f folder) lock() (release func(), err error) {
	var lock *os.File
	if err = os.MkdirAll(string(f), 0o700); err == nil {
		lock, err = os.OpenFile(f.path(lockFile), os.O_CREATE|os.O_RDWR, 0o600)
	}
	if err != nil {
		return nil, fmt.Errorf("%w: choose another folder with --data", err)
	}
	release = func() { lock.Close() }
	if syscall.Flock(int(lock.Fd()), syscall.LOCK_EX|syscall.LOCK_NB) != nil {
		release()
		return nil, fmt.Errorf("another `grantlog dev` is using %s: stop it, or choose another folder with --data", f)
	}
	if err := os.Remove(f.path(descriptionFile)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		release()
		return nil, err
	}
	return release, nil
}

// withPostgres runs the folder's Postgres for the length of use, whose context ends if Postgres does.
func (f folder) withPostgres(ctx context.Context, values settings.Values, use func(context.Context, *localpg.Server) error) error {
	postgres, err := localpg.Start(ctx, localpg.Options{Dir: f.path("postgres"), BinDir: values.Get(settings.PostgresBin)})
	if err != nil {
		return err
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	go func() {
		<-postgres.Done()
		cancel()
	}()
	err = use(ctx, postgres)
	if died := postgres.Stop(); died != nil {
		return died
	}
	return err
}

func (f folder) read(name string, into any) error {
	content, err := os.ReadFile(f.path(name))
	if err != nil {
		return err
	}
	if err := json.Unmarshal(content, into); err != nil {
		return fmt.Errorf("%s is damaged (%w): restore it, or remove %s to start afresh", f.path(name), err, f)
	}
	return nil
}

func (f folder) write(name string, value any) error {
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		return err
	}
	return f.writeText(name, text.String())
}

// writeText replaces a file whole or not at all, with mode 0600.
func (f folder) writeText(name, text string) error {
	file, err := os.CreateTemp(string(f), name+".*")
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	_, err = file.WriteString(text)
	if err := errors.Join(err, file.Sync(), file.Close()); err != nil {
		return err
	}
	return os.Rename(file.Name(), f.path(name))
}
