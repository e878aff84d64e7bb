package nbreport

import (
	"os"

	_ "github.com/welmax/welmax" // It embeds the library's source.
	"github.com/welmax/welmax/internal/base/appdirs"
	"github.com/welmax/welmax/internal/cache/embedsrc"
)

// CachedLibrary unpacks the library's source into the cache, and returns its folder.
func CachedLibrary() (string, error) {
	cache, err := appdirs.Cache()
	if err != nil {
		return "", err
	}
	return embedsrc.Unpack(cache)
}

// unpackLibrary falls back on a temporary folder, so a cache that cannot be written costs only time.
func unpackLibrary() (folder string, cleanUp func(), err error) {
	if folder, err = CachedLibrary(); err == nil {
		return folder, func() {}, nil
	}
	temporary, err := os.MkdirTemp("", "welmax-source-")
	if err != nil {
		return "", nil, err
	}
	cleanUp = func() { _ = os.RemoveAll(temporary) }
	if folder, err = embedsrc.Unpack(temporary); err != nil {
		cleanUp()
	}
	return folder, cleanUp, err
}
