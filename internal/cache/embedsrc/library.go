// Package embedsrc gives the welmax command its own source, so that it
// compiles cells without a checkout.
package embedsrc

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"runtime/debug"
	"slices"
	"strings"
	"sync"

	"github.com/welmax/welmax/internal/base/atomicfile"
)

// Module is the library's module path.
const Module = "github.com/welmax/welmax"

// Files is the module's tree. Importing the module's root package sets it.
var Files fs.FS

type file struct {
	name    string
	content []byte
}

// source is the files that compiling needs.
var source = sync.OnceValue(func() []file {
	var files []file
	// An embedded tree cannot fail to be read.
	_ = fs.WalkDir(Files, ".", func(name string, entry fs.DirEntry, _ error) error {
		if entry.Name() == "testdata" {
			return fs.SkipDir
		}
		if !entry.IsDir() && !strings.HasSuffix(name, "_test.go") {
			content, _ := fs.ReadFile(Files, name)
			files = append(files, file{name, content})
		}
		return nil
	})
	return files
})

// Packages lists the import paths of the public packages.
func Packages() []string {
	var paths []string
	for _, f := range source() {
		folder := path.Dir(f.name)
		if path.Ext(f.name) == ".go" && folder != "." && !slices.Contains(strings.Split(folder, "/"), "internal") {
			paths = append(paths, Module+"/"+folder)
		}
	}
	slices.Sort(paths)
	return slices.Compact(paths)
}

// Digest tells one state of the source from another.
var Digest = sync.OnceValue(func() string {
	hash := sha256.New()
	for _, f := range source() {
		fmt.Fprintf(hash, "%s %d\n%s", f.name, len(f.content), f.content)
	}
	return fmt.Sprintf("%x", hash.Sum(nil)[:6])
})

// Version is the module's version if the build recorded one, and a checksum of the source.
func Version() string {
	version := "development version"
	if info, ok := debug.ReadBuildInfo(); ok && strings.HasPrefix(info.Main.Version, "v") {
		version = info.Main.Version
	}
	return fmt.Sprintf("%s (source %s)", version, Digest())
}

// Folder is where, in the cache, the unpacked sources lie.
const Folder = "source"

// Names matches the names of the folders that Unpack makes there.
var Names = regexp.MustCompile(`^[0-9a-f]{12}$`)

// Unpack writes the source into a folder beneath cache and returns that
// folder. Its name follows from the content, so Go's build cache serves every
// later run. Missing and changed files are restored, safely between processes.
func Unpack(cache string) (string, error) {
	folder, err := filepath.Abs(filepath.Join(cache, Folder, Digest()))
	if err != nil {
		return "", err
	}
	for _, f := range source() {
		target := filepath.Join(folder, filepath.FromSlash(f.name))
		if present, err := os.ReadFile(target); err == nil && bytes.Equal(present, f.content) {
			continue
		}
		if err := atomicfile.WriteBytes(target, f.content); err != nil {
			return "", err
		}
	}
	return folder, nil
}
