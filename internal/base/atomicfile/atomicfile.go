// Package atomicfile replaces a file only by a complete one.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"sync/atomic"

	"github.com/welmax/welmax/internal/base/provenance"
)

// PartialSuffix ends the name of a file still being written. Only a killed
// process leaves one behind.
const PartialSuffix = ".partial"

// Write creates or replaces path with what fill writes, making its folder if
// needed. After an error the old file is as it was. A replaced file keeps its
// permissions, and a link keeps pointing at it.
func Write(path string, fill func(io.Writer) error) error {
	if err := write(path, fill); err != nil {
		return fmt.Errorf("writing %s: %w", path, err)
	}
	if tell := observer.Load(); tell != nil {
		(*tell)(path)
	}
	return nil
}

var observer atomic.Pointer[func(path string)]

// Observe tells of each file once it is in place, until stop is called. The path is as
// the writer gave it. Several goroutines may call tell at once.
func Observe(tell func(path string)) (stop func()) {
	earlier := observer.Swap(&tell)
	return func() { observer.Store(earlier) }
}

// WriteBytes is Write for content already in memory.
func WriteBytes(path string, content []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

func write(path string, fill func(io.Writer) error) error {
	if err := provenance.Write(path); err != nil {
		return err
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	mode := fs.FileMode(0o666)
	if old, err := os.Stat(path); err == nil {
		if !old.Mode().IsRegular() {
			return errors.New("it is a folder or a device; name an ordinary file")
		}
		mode = old.Mode().Perm()
	}
	folder := filepath.Dir(path)
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	partial := filepath.Join(folder, "."+rand.Text()+PartialSuffix)
	file, err := os.OpenFile(partial, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	buffered := bufio.NewWriter(file)
	if err = fill(buffered); err == nil {
		err = errors.Join(buffered.Flush(), file.Sync())
	}
	if err = errors.Join(err, file.Close()); err == nil {
		err = os.Rename(partial, path)
	}
	if err != nil {
		_ = os.Remove(partial) // The first error is the one worth telling.
	}
	return err
}
