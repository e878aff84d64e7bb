// Package textfile is the one place where users' files become text. Whatever
// the container, compression, encoding and line ends, readers get UTF-8 lines
// that end in a line feed, and errors that name the file and the line.
package textfile

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"hash"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/progress"
	"github.com/welmax/welmax/internal/base/provenance"
)

// Stdin is the path that means standard input.
const Stdin = provenance.Stdin

// Options says how to open a file. The zero value detects everything.
type Options struct {
	// Stdin is what the path "-" reads. Nil means standard input.
	Stdin    io.Reader
	Encoding string
	// Sheet picks a sheet of a workbook or a file in an archive, as #NAME after the path does.
	Sheet string
	// Limit bounds the memory while the file is open. Zero means the default limit.
	Limit memory.Limit

	// part is set when the file is opened as one of a folder's.
	part *part
}

// File is an open text. It is not safe for concurrent use.
type File struct {
	// Notes lists the choices made in reading, and Warnings the doubts.
	Notes, Warnings []string
	// Origin, if not nil, gives the file and line from which a line of the text came.
	Origin func(line int) (path string, lineThere int)

	name    string
	options Options
	raw     *meter
	// seekable is the file itself, if it can be read at any place.
	seekable *io.SectionReader
	// member is the name of the file that was taken from an archive.
	member string
	// doubts are the warnings that every error repeats.
	doubts  []string
	text    io.Reader
	closers []func()
	// encoding is empty for UTF-8, and when none was stated or marked.
	encoding         string
	stated, guessed  bool
	converted, named bool
	skipped          []skippedRows
	lines
}

// Open opens a file, a folder of part files, or stdin for the path "-". An empty encoding is detected.
func Open(ctx context.Context, path string, stdin io.Reader, encoding string) (*File, error) {
	return OpenWith(ctx, path, Options{Stdin: stdin, Encoding: encoding})
}

// OpenWith is Open with all the options.
func OpenWith(ctx context.Context, path string, options Options) (*File, error) {
	f := &File{name: path, options: options}
	f.nextLine = 1
	if err := f.start(ctx); err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

func (f *File) start(ctx context.Context) (err error) {
	if f.options.Limit, err = memory.Resolve(int64(f.options.Limit)); err != nil {
		return err
	}
	if f.options.part == nil {
		f.closers = append(f.closers, f.Limit().Hold())
	}
	if stat, err := provenance.Stat(f.name); err == nil && stat.IsDir() && f.name != Stdin && f.options.part == nil {
		if err := f.openParts(ctx); err != nil {
			return err
		}
		return f.refuseNonData()
	}
	var raw io.Reader
	var size int64
	if f.name == Stdin {
		f.name = "standard input"
		raw = f.openStream(ctx)
	} else if _, replayed := f.options.Stdin.(*Replay); replayed {
		raw = f.openStream(ctx)
	} else if raw, size, err = f.openPath(); err != nil {
		return err
	}
	task := progress.Start(ctx, "reading "+f.Name(), size)
	f.raw = &meter{ctx, raw, sha256.New(), task}
	f.closers = append(f.closers, task.Finish)
	if err := f.decode(f.options.Encoding); err != nil {
		return err
	}
	return f.refuseNonData()
}

func (f *File) openPath() (raw io.Reader, size int64, err error) {
	path, sheet := cutSheet(f.name)
	if sheet != "" && f.options.Sheet != "" {
		return nil, 0, fmt.Errorf("%s names a sheet already; leave --sheet out", f.name)
	}
	f.options.Sheet = cmp.Or(sheet, f.options.Sheet)
	file, err := provenance.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, 0, fmt.Errorf("%s: %w; check the path", f.name, fs.ErrNotExist)
	} else if err != nil {
		return nil, 0, err
	}
	f.closers = append(f.closers, func() { _ = file.Close() }) // It was only read.
	stat, err := file.Stat()
	if err != nil || stat.IsDir() {
		return nil, 0, fmt.Errorf("%s is a folder or cannot be read; name a file", f.name)
	}
	if !stat.Mode().IsRegular() {
		return provenance.Stream(path, file), stat.Size(), nil
	}
	f.seekable = io.NewSectionReader(file, 0, stat.Size())
	return file, stat.Size(), nil
}

// cutSheet parts a name such as book.xlsx#items, unless a file has all of that name.
func cutSheet(name string) (path, sheet string) {
	if _, err := provenance.Stat(name); err == nil {
		return name, ""
	}
	for at, sign := range name {
		if sign != '#' {
			continue
		}
		if stat, err := provenance.Stat(name[:at]); err == nil && stat.Mode().IsRegular() {
			return name[:at], name[at+1:]
		}
	}
	return name, ""
}

// openStream reads through a pipe, so that cancellation ends a read that waits.
func (f *File) openStream(ctx context.Context) io.Reader {
	stream := f.options.Stdin
	if stream == nil {
		stream = os.Stdin
	}
	reader, writer := io.Pipe()
	go func() {
		_, err := io.Copy(writer, provenance.Stream(Stdin, stream))
		writer.CloseWithError(err)
	}()
	stop := context.AfterFunc(ctx, func() { writer.CloseWithError(ctx.Err()) })
	f.closers = append(f.closers, func() {
		stop()
		reader.CloseWithError(nil)
	})
	return reader
}

// meter sees the bytes as they lie in the file.
type meter struct {
	ctx    context.Context
	source io.Reader
	hash   hash.Hash
	task   *progress.Task
}

func (m *meter) Read(buffer []byte) (int, error) {
	if err := m.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := m.source.Read(buffer)
	m.hash.Write(buffer[:n])
	m.task.Add(int64(n))
	return n, err
}

// Name returns the file's name without its folder.
func (f *File) Name() string { return filepath.Base(f.name) }

// Path returns the file's name as errors give it.
func (f *File) Path() string { return f.name }

// HasExtension reports whether the name of the file, or of the one taken from it,
// has an extension such as ".sif", perhaps before that of a compression.
func (f *File) HasExtension(extension string) bool {
	return strings.Contains(strings.ToLower(f.Name()+"."+f.member+"."), extension+".")
}

// Converted reports whether the text was made from typed cells. It then has commas
// between its fields, and each typed number reads the same under either decimal mark.
func (f *File) Converted() bool { return f.converted }

// HasColumnNames reports whether the first row is known to hold the columns' names, as in Parquet.
func (f *File) HasColumnNames() bool { return f.named }

// Limit returns the memory limit under which the file is read.
func (f *File) Limit() memory.Limit { return f.options.Limit }

// Checksum returns the SHA-256 of the file, once it has been read to its end.
func (f *File) Checksum() string { return hex.EncodeToString(f.raw.hash.Sum(nil)) }

// Close releases the file. It may be called again.
func (f *File) Close() {
	for _, release := range slices.Backward(f.closers) {
		release()
	}
	f.closers = nil
}
