package archive

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
)

// Folder is a Store in the file system, at an absolute path.
type Folder string

func (f Folder) String() string { return (&url.URL{Scheme: "file", Path: string(f)}).String() }

func (f Folder) path(name string) (string, error) {
	local, err := filepath.Localize(name) // The name comes from the log, and must not lead out of the folder.
	return filepath.Join(string(f), local), err
}

// Create implements Store. The file is on disk before it has its name, and has that before the call returns.
func (f Folder) Create(_ context.Context, name string, content io.ReaderAt, size int64) error {
	path, err := f.path(name)
	if err == nil {
		err = os.MkdirAll(filepath.Dir(path), 0o750)
	}
	if err != nil {
		return err
	}
	partial, err := os.CreateTemp(string(f), ".partial-")
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(partial.Name()) }()
	_, err = io.Copy(partial, io.NewSectionReader(content, 0, size))
	if err := errors.Join(err, partial.Chmod(0o640), partial.Sync(), partial.Close()); err != nil {
		return err
	}
	err = os.Link(partial.Name(), path) // Unlike a rename, it replaces nothing.
	for folder := path; err == nil && folder != string(f); {
		folder = filepath.Dir(folder)
		err = syncFolder(folder)
	}
	return err
}

func syncFolder(path string) error {
	folder, err := os.Open(path)
	if err != nil {
		return err
	}
	return errors.Join(folder.Sync(), folder.Close())
}

// Open implements Store.
func (f Folder) Open(_ context.Context, name string, offset, length int64) (io.ReadCloser, error) {
	path, err := f.path(name)
	if err != nil {
		return nil, err
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	return struct {
		io.Reader
		io.Closer
	}{io.NewSectionReader(file, offset, length), file}, nil
}

// Delete implements Store.
func (f Folder) Delete(_ context.Context, name string) error {
	path, err := f.path(name)
	if err == nil {
		err = os.Remove(path)
		_ = os.Remove(filepath.Dir(path)) // It goes only with its last file.
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}
