// Package resultcache keeps computed values on disk under keys made of all that
// they depend on. Each entry is a file of its own that appears whole or not at
// all, so processes and machines share a cache without locks.
package resultcache

import (
	"bytes"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"

	"github.com/welmax/welmax/internal/base/appdirs"
	"github.com/welmax/welmax/internal/base/atomicfile"
	"github.com/welmax/welmax/internal/cache/cachekey"
	"github.com/welmax/welmax/internal/cache/snapshot"
)

// The entries of sweeps lie in the cache's Folder, and those of kernelpkg.Keep in its KeptFolder.
const (
	Folder     = "results"
	KeptFolder = "kept"
)

// Names matches the file names of entries.
var Names = regexp.MustCompile(`^[0-9a-f]{64}\.entry$`)

func entryPath(folder string, key cachekey.Key) (string, error) {
	cache, err := appdirs.Cache()
	return filepath.Join(cache, folder, string(key)+".entry"), err
}

// checksum ties an entry's content to its key.
func checksum(key cachekey.Key, content []byte) []byte { return []byte(key.With(content)) }

// Read returns the bytes under a key. A damaged entry counts as absent.
func Read(folder string, key cachekey.Key) (content []byte, found bool) {
	path, err := entryPath(folder, key)
	if key == "" || err != nil {
		return nil, false
	}
	file, err := os.ReadFile(path)
	sum, content, _ := bytes.Cut(file, []byte("\n"))
	return content, err == nil && bytes.Equal(sum, checksum(key, content))
}

// Write stores bytes under a key.
func Write(folder string, key cachekey.Key, content []byte) error {
	if key == "" {
		return nil
	}
	path, err := entryPath(folder, key)
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(path, slices.Concat(checksum(key, content), []byte("\n"), content))
}

// Get returns the value that Put stored.
func Get[T any](key cachekey.Key) (value T, found bool) {
	content, found := Read(Folder, key)
	decoder := snapshot.Decoder{From: content}
	found = found && decoder.Decode(reflect.ValueOf(&value).Elem()) == nil
	return value, found
}

// Put stores a value of a sweep, which must be plain data without interfaces.
func Put[T any](key cachekey.Key, value T) error {
	var content bytes.Buffer
	encoder := snapshot.Encoder{To: &content}
	if err := encoder.Encode(reflect.ValueOf(value)); err != nil {
		return err
	}
	return Write(Folder, key, content.Bytes())
}
