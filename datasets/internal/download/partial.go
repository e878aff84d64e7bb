package download

import (
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/welmax/welmax/internal/base/atomicfile"
)

// paused is the owner of a partial file that any download may take up.
const paused = "paused"

// partial is a download in progress, in a hidden file beside its target. The
// file's name is .TARGET.VERSION.OWNER.partial. A download takes one over by
// renaming it, so two never write to the same.
type partial struct {
	target, version, owner string
	path                   string
	file                   *os.File
	size                   int64
}

// openPartial takes up a file that is paused, or that a killed process has not
// written to for so long, or else starts one.
func openPartial(target string, abandonedAfter time.Duration) (*partial, error) {
	if linked, err := filepath.EvalSymlinks(target); err == nil {
		target = linked // A link keeps pointing at the file.
	}
	p := &partial{target: target, owner: rand.Text()}
	p.path = p.pathFor("", p.owner)
	folder := filepath.Dir(target)
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return nil, err
	}
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, err
	}
	for _, entry := range entries {
		rest, isOfTarget := strings.CutPrefix(entry.Name(), "."+filepath.Base(target)+".")
		rest, isPartial := strings.CutSuffix(rest, atomicfile.PartialSuffix)
		version, owner, _ := strings.Cut(rest, ".")
		stat, err := entry.Info()
		if !isOfTarget || !isPartial || strings.Count(rest, ".") != 1 || err != nil {
			continue
		}
		if owner != paused && time.Since(stat.ModTime()) < abandonedAfter {
			continue
		}
		if os.Rename(filepath.Join(folder, entry.Name()), p.pathFor(version, p.owner)) == nil {
			p.version = version
			p.path = p.pathFor(version, p.owner)
			p.size = stat.Size()
			_ = os.Chtimes(p.path, time.Time{}, time.Now()) // It only keeps others from thinking it abandoned.
			break
		}
	}
	return p, p.open()
}

func (p *partial) pathFor(version, owner string) string {
	name := fmt.Sprintf(".%s.%s.%s%s", filepath.Base(p.target), version, owner, atomicfile.PartialSuffix)
	return filepath.Join(filepath.Dir(p.target), name)
}

func (p *partial) open() (err error) {
	p.file, err = os.OpenFile(p.path, os.O_WRONLY|os.O_CREATE, 0o666)
	return err
}

func (p *partial) write(data []byte) error {
	count, err := p.file.WriteAt(data, p.size)
	p.size += int64(count)
	return err
}

func (p *partial) truncate(size int64) error {
	p.size = size
	return p.file.Truncate(size)
}

// restart empties the file for another version. Windows renames only closed files.
func (p *partial) restart(version string) error {
	if err := errors.Join(p.truncate(0), p.file.Close()); err != nil {
		return err
	}
	renamed := p.pathFor(version, p.owner)
	if err := os.Rename(p.path, renamed); err != nil {
		return err
	}
	p.version = version
	p.path = renamed
	return p.open()
}

// finish makes the file the target.
func (p *partial) finish() error {
	err := errors.Join(p.file.Sync(), p.file.Close())
	if err == nil {
		err = os.Rename(p.path, p.target)
	}
	if err != nil {
		p.discard()
		return fmt.Errorf("writing %s: %w", p.target, err)
	}
	return nil
}

// pause leaves the file for a later download, if one could go on with it.
func (p *partial) pause() {
	if p.size == 0 || p.version == "" {
		p.discard()
		return
	}
	if err := errors.Join(p.file.Close(), os.Rename(p.path, p.pathFor(p.version, paused))); err != nil {
		p.discard()
	}
}

// discard ignores its own errors, since the one that led to it is the one worth telling.
func (p *partial) discard() {
	_ = p.file.Close()
	_ = os.Remove(p.path)
}
