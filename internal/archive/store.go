// Package archive keeps the events that have left the live log, and reads them together with
// those that have not, as one history. docs/archive.md describes its files.
package archive

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/url"
	"path/filepath"

	"github.com/grantlog/grantlog/domain"
	"github.com/grantlog/grantlog/internal/eventlog"
)

// ErrUnavailable comes together with eventlog.ErrUnavailable from a store that fails.
var ErrUnavailable = errors.New("the archive is unavailable")

// Store holds files that never change. Their names have slashes.
type Store interface {
	// Create stores a file whole or not at all. It fails with fs.ErrExist if the name is taken.
	Create(ctx context.Context, name string, content io.ReaderAt, size int64) error
	// Open reads up to length bytes from an offset. It, or the first read, fails with fs.ErrNotExist if there is no such file.
	Open(ctx context.Context, name string, offset, length int64) (io.ReadCloser, error)
	// Delete removes a file, if it is there.
	Delete(ctx context.Context, name string) error
	// String is the store's URL, without any secret.
	String() string
}

// At returns the store at a file:// or s3:// URL. It does no I/O, and no error repeats the URL.
func At(address string, defaults S3Defaults) (Store, error) {
	at, err := url.Parse(address)
	switch {
	case err == nil && at.Scheme == "s3" && at.Host != "":
		return newBucket(at, defaults)
	case err == nil && at.Scheme == "file" && (at.Host == "" || at.Host == "localhost") && filepath.IsAbs(at.Path) && at.RawQuery+at.Fragment == "":
		return Folder(filepath.Clean(at.Path)), nil
	}
	return nil, errors.New("must be file:///an/absolute/folder or s3://bucket/prefix")
}

type outage struct{ cause error }

func (o outage) Error() string   { return fmt.Sprintf("%v: %v", ErrUnavailable, o.cause) }
func (o outage) Unwrap() []error { return []error{ErrUnavailable, eventlog.ErrUnavailable} }

// storeError keeps what a store says of a file, and takes anything else for an outage.
func storeError(ctx context.Context, name string, err error) error {
	switch {
	case err == nil || ctx.Err() != nil && errors.Is(err, ctx.Err()):
		return err
	case errors.Is(err, fs.ErrNotExist):
		return &FileError{Name: name, Missing: true}
	}
	return outage{fmt.Errorf("%s: %w", name, err)}
}

// FileError names a file that is missing, or is not as it was archived.
type FileError struct {
	Name    string
	Missing bool
}

func (e *FileError) Error() string { return e.Unwrap().Error() }

// Unwrap lets the API and the pages show the message.
func (e *FileError) Unwrap() error {
	if e.Missing {
		return domain.Refuse(domain.Conflict, "the archive lacks the file %s: check GRANTLOG_ARCHIVE_URL, or restore the file from a copy", e.Name)
	}
	return domain.Refuse(domain.Conflict, "the archive's file %s has been altered: restore it from a copy", e.Name)
}

// ErrNoStore means that an answer needs the archive, and the reader was not told where that is.
var ErrNoStore = domain.Refuse(domain.Conflict, "older events are in the archive: set GRANTLOG_ARCHIVE_URL as the nodes have it")
