// Package resultcache keeps computed values on disk under keys made of all that
// they depend on. Each entry is a file of its own that appears whole or not at
// all, so processes and machines share a cache without locks.
package resultcache

import (
	"bytes"
	"crypto/sha256"
	"encoding/gob"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/welmax/welmax/internal/base/appdirs"
	"github.com/welmax/welmax/internal/base/atomicfile"
)

// Entries have names that end in Suffix. Those of sweeps lie in the cache's
// Folder, and those of kernelpkg.Keep in its KeptFolder.
const (
	Folder     = "results"
	KeptFolder = "kept"
	Suffix     = ".entry"
)

// Key names an entry. The zero Key stands for a value that must not be cached.
type Key string

// NewKey hashes values by their Go syntax, in which maps are sorted and numbers
// exact. They must hold no pointers.
func NewKey(parts ...any) Key {
	hash := sha256.New()
	for _, part := range parts {
		fmt.Fprintf(hash, "%#v\n", part)
	}
	return Key(fmt.Sprintf("%x", hash.Sum(nil)))
}

// With returns the key of something that depends on k and on more.
func (k Key) With(parts ...any) Key {
	if k == "" {
		return ""
	}
	return NewKey(k, NewKey(parts...))
}

func (k Key) path(folder string) (string, error) {
	cache, err := appdirs.Cache()
	return filepath.Join(cache, folder, string(k)+Suffix), err
}

// seal ties an entry's content to its key.
func (k Key) seal(content []byte) []byte { return []byte(k.With(sha256.Sum256(content))) }

// Read returns the bytes under a key. A damaged entry counts as absent.
func Read(folder string, key Key) (content []byte, found bool) {
	path, err := key.path(folder)
	if key == "" || err != nil {
		return nil, false
	}
	file, err := os.ReadFile(path)
	seal, content, _ := bytes.Cut(file, []byte("\n"))
	return content, err == nil && bytes.Equal(seal, key.seal(content))
}

// Write stores bytes under a key.
func Write(folder string, key Key, content []byte) error {
	if key == "" {
		return nil
	}
	path, err := key.path(folder)
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(path, slices.Concat(key.seal(content), []byte("\n"), content))
}

// Get returns the value that Put stored.
func Get[T any](key Key) (value T, found bool) {
	content, found := Read(Folder, key)
	found = found && gob.NewDecoder(bytes.NewReader(content)).Decode(&value) == nil
	return value, found
}

// Put stores a value of a sweep. Gob, unlike JSON, keeps every string and number exactly.
func Put(key Key, value any) error {
	var content bytes.Buffer
	if err := gob.NewEncoder(&content).Encode(value); err != nil {
		return err
	}
	return Write(Folder, key, content.Bytes())
}
