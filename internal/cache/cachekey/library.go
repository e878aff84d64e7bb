package cachekey

import (
	"crypto/sha256"
	"io"
	"io/fs"
	"os"
	"regexp"
	"runtime"
	"slices"
	"sync"

	"github.com/welmax/welmax/internal/cache/embedsrc"
)

// library identifies the whole library, any of which a kept function may call, and the compiler.
func library() Key { return New(embedsrc.Digest(), runtime.Version(), runtime.GOARCH) }

// Solvers identifies the source that computes a sweep's results. It is the same
// in the welmax command and in every cell built on that source, whatever else
// those programs hold.
var Solvers = sync.OnceValue(func() Key { return sourceKey(embedsrc.Files) })

var ownImport = regexp.MustCompile(`"` + regexp.QuoteMeta(embedsrc.Module) + `/([^"]+)"`)

// notComputing matches the files that cannot change a result: tests, and those that lay out pages.
var notComputing = regexp.MustCompile(`_test\.go$|html\.go$|^internal/render/`)

// sourceKey covers go.mod, package experiment, and solvers with all that it
// imports. Readers of data are left out, since keys hold what they read.
func sourceKey(tree fs.FS) Key {
	module, _ := fs.ReadFile(tree, "go.mod") // Embedded files are always readable.
	hash := sha256.New()
	hash.Write(module)
	packages := []string{"experiment", "solvers"}
	for i := 0; i < len(packages); i++ {
		paths, _ := fs.Glob(tree, packages[i]+"/*.go")
		for _, path := range paths {
			if notComputing.MatchString(path) {
				continue
			}
			source, _ := fs.ReadFile(tree, path)
			hash.Write(source)
			for _, match := range ownImport.FindAllSubmatch(source, -1) {
				if imported := string(match[1]); i > 0 && !slices.Contains(packages, imported) {
					packages = append(packages, imported)
				}
			}
		}
	}
	return New(hash.Sum(nil))
}

// executable identifies the running program and its arguments. It is the zero
// Key if the executable cannot be read.
var executable = sync.OnceValue(func() Key {
	path, err := os.Executable()
	if err != nil {
		return ""
	}
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer func() { _ = file.Close() }() // It was only read.
	hash := sha256.New()
	if _, err := io.Copy(hash, file); err != nil {
		return ""
	}
	return New(hash.Sum(nil), os.Args[1:])
})
