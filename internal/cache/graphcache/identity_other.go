//go:build !unix

package graphcache

import (
	"io/fs"
	"os"
	"time"
)

// identify has only the modification time to go by.
func identify(_ *os.File, stat fs.FileInfo) (identity uint64, changed time.Time) {
	return 0, stat.ModTime()
}
