package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"

	"github.com/welmax/welmax/internal/base/atomicfile"
	"github.com/welmax/welmax/internal/base/provenance"
)

// checkWritable finds before the work is done, not after, that the file which
// a flag names cannot be written. It skips empty paths, and leaves nothing behind.
func checkWritable(flag string, paths ...string) error {
	for _, path := range paths {
		if path == "" {
			continue
		}
		if err := probeFile(path); err != nil {
			return fmt.Errorf("cannot write %s: %w; give another path for %s", path, err, flag)
		}
	}
	return nil
}

// probeFile takes the steps of atomicfile.Write, but in a scratch folder inside
// the nearest folder that exists. That also tries the names, and the free space.
func probeFile(path string) error {
	if err := provenance.Write(path); err != nil {
		return err
	}
	if os.IsPathSeparator(path[len(path)-1]) {
		return errors.New("it names a folder")
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return errors.New("it is not an ordinary file")
	}
	folder, rest, err := splitAtExisting(path)
	if err != nil {
		return err
	}
	scratch, err := os.MkdirTemp(folder, ".*"+atomicfile.PartialSuffix)
	if err != nil {
		return fmt.Errorf("%w in %s", withoutPath(err), folder)
	}
	defer func() { _ = os.RemoveAll(scratch) }() // What is left over does no harm.
	return withoutPath(atomicfile.WriteBytes(filepath.Join(scratch, rest), []byte{0}))
}

// splitAtExisting parts path into the nearest folder above it that exists, and the rest.
func splitAtExisting(path string) (folder, rest string, err error) {
	folder = filepath.Dir(path)
	rest = filepath.Base(path)
	for {
		info, err := os.Stat(folder)
		switch {
		case err == nil && info.IsDir():
			return folder, rest, nil
		case err == nil:
			return "", "", fmt.Errorf("%s is not a folder", folder)
		case folder == filepath.Dir(folder), !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, syscall.ENOTDIR):
			return "", "", withoutPath(err)
		}
		if _, err := os.Lstat(folder); err == nil {
			return "", "", fmt.Errorf("%s is a link to nothing", folder)
		}
		rest = filepath.Join(filepath.Base(folder), rest)
		folder = filepath.Dir(folder)
	}
}

// withoutPath drops the scratch file's name, which would mean nothing to the user.
func withoutPath(err error) error {
	if cause, found := errors.AsType[syscall.Errno](err); found {
		return cause
	}
	return err
}
