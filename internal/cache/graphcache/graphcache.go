// Package graphcache keeps large graphs in the binary form that opens at once,
// since every cell of a notebook is a new process that reads its graph again.
// Nothing here can fail: a cache that cannot be used is passed over.
package graphcache

import (
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/welmax/welmax/internal/base/appdirs"
	"github.com/welmax/welmax/internal/base/atomicfile"
	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/model/csr"
)

const (
	// version must rise whenever a reader would make another graph of the same file.
	version = 4
	// minSize is the smallest source that is slower to parse than to look up.
	minSize = 1 << 20
	// probeSize is how much of each end of a source goes into its stamp.
	probeSize = 64 << 10

	// Folder is where, in the cache, the graphs lie.
	Folder = "graphs"
	suffix = ".graph"
)

// Names matches the file names of cached graphs.
var Names = regexp.MustCompile(`^[0-9a-f]+-.+\` + suffix + `$`)

// Load returns the cached graph of a file and options, or else calls read and
// caches its result. Options must describe everything that read depends on.
func Load(ctx context.Context, path, options string, read func() (*csr.Graph, error)) (*csr.Graph, error) {
	cache, cacheErr := appdirs.Cache()
	source, sourceErr := filepath.Abs(path)
	before, cacheable := stamp(source)
	if cacheErr != nil || sourceErr != nil || !cacheable {
		return read()
	}
	// All versions of one source share a prefix, so that a new one can evict the old.
	folder := filepath.Join(cache, Folder)
	prefix := digest(source, options) + "-"
	entry := filepath.Join(folder, prefix+before+suffix)
	if g, err := csr.Open(entry); err == nil {
		return g, ctx.Err()
	}
	g, err := read()
	if err != nil {
		return nil, err
	}
	if after, _ := stamp(source); after == before {
		evict(folder, prefix)
		save(ctx, entry, g)
	}
	return g, ctx.Err()
}

func digest(parts ...any) string {
	return fmt.Sprintf("%x", sha256.Sum256(fmt.Appendf(nil, "%#v", parts)))[:24]
}

// stamp changes whenever the file does, without reading all of it.
func stamp(path string) (text string, cacheable bool) {
	// Opening a named pipe would consume it.
	stat, err := os.Stat(path)
	if err != nil || !stat.Mode().IsRegular() || stat.Size() < minSize {
		return "", false
	}
	file, err := os.Open(path)
	if err != nil {
		return "", false
	}
	defer func() { _ = file.Close() }() // It was only read.
	identity, changed := identify(file, stat)
	if !outlastTick(changed) {
		return "", false
	}
	ends := sha256.New()
	for _, offset := range []int64{0, stat.Size() - probeSize} {
		if _, err := io.Copy(ends, io.NewSectionReader(file, offset, probeSize)); err != nil {
			return "", false
		}
	}
	return digest(version, stat.Size(), stat.ModTime().UnixNano(), identity, changed.UnixNano(), ends.Sum(nil)), true
}

// outlastTick makes sure that another change would get a later time. File clocks
// tick every few milliseconds, which it waits out, or every two seconds.
func outlastTick(changed time.Time) bool {
	const fine, coarse = 20 * time.Millisecond, 2 * time.Second
	age := time.Since(changed)
	if changed.Nanosecond() == 0 {
		return age.Abs() > coarse
	}
	if age.Abs() < fine {
		time.Sleep(fine - age)
	}
	return true
}

// evict removes a source's older versions, and what killed processes left behind.
func evict(folder, prefix string) {
	entries, _ := os.ReadDir(folder)
	for _, entry := range entries {
		info, err := entry.Info()
		abandoned := err == nil && strings.HasSuffix(entry.Name(), atomicfile.PartialSuffix) &&
			time.Since(info.ModTime()) > 24*time.Hour
		if abandoned || strings.HasPrefix(entry.Name(), prefix) {
			_ = os.Remove(filepath.Join(folder, entry.Name()))
		}
	}
}

func save(ctx context.Context, entry string, g *csr.Graph) {
	task := progress.Start(ctx, "caching the graph", g.Bytes())
	defer task.Finish()
	_ = atomicfile.Write(entry, func(w io.Writer) error { return g.Save(watched{ctx, w, task}) })
}

// watched writes in pieces, between which it reports progress and can be cancelled.
type watched struct {
	ctx  context.Context
	to   io.Writer
	task *progress.Task
}

func (w watched) Write(data []byte) (written int, err error) {
	const piece = 8 << 20
	for written < len(data) && err == nil {
		var n int
		if err = w.ctx.Err(); err == nil {
			n, err = w.to.Write(data[written:min(written+piece, len(data))])
		}
		written += n
		w.task.Add(int64(n))
	}
	return written, err
}
