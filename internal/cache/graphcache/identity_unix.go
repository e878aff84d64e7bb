//go:build unix

package graphcache

import (
	"io/fs"
	"os"
	"time"

	"golang.org/x/sys/unix"
)

// identify returns the file's inode and the time of its last change, which
// unlike its modification time no program can set back.
func identify(file *os.File, stat fs.FileInfo) (identity uint64, changed time.Time) {
	var raw unix.Stat_t
	if unix.Fstat(int(file.Fd()), &raw) != nil {
		return 0, stat.ModTime()
	}
	return raw.Ino, time.Unix(raw.Ctim.Unix())
}
