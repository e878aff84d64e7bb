// Package textfile is the one place where users' files become text. Whatever
// the compression, encoding and line ends, readers get UTF-8 lines that end in
// a line feed, and errors that name the file and the line.
package textfile

import (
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

	"github.com/welmax/welmax/internal/base/progress"
)

// Stdin is the path that means standard input.
const Stdin = "-"

// File is an open text. It is not safe for concurrent use.
type File struct {
	// Notes lists the choices made in reading, and Warnings the doubts.
	Notes, Warnings []string

	name    string
	raw     *meter
	text    io.Reader
	closers []func()
	// encoding is empty for UTF-8, and when none was stated or marked.
	encoding        string
	stated, guessed bool
	lines
}

// Open opens a file, or stdin for the path "-". An empty encoding is detected.
func Open(ctx context.Context, path string, stdin io.Reader, encoding string) (*File, error) {
	if path == Stdin {
		return openStream(ctx, stdin, encoding)
	}
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s: %w; check the path", path, fs.ErrNotExist)
	} else if err != nil {
		return nil, err
	}
	closeFile := func() { _ = file.Close() } // It was only read.
	stat, err := file.Stat()
	if err != nil || stat.IsDir() {
		closeFile()
		return nil, fmt.Errorf("%s is a folder or cannot be read; name a file", path)
	}
	return start(ctx, path, file, stat.Size(), encoding, closeFile)
}

// openStream reads through a pipe, so that cancellation ends a read that waits.
func openStream(ctx context.Context, stream io.Reader, encoding string) (*File, error) {
	if stream == nil {
		stream = os.Stdin
	}
	reader, writer := io.Pipe()
	go func() {
		_, err := io.Copy(writer, stream)
		writer.CloseWithError(err)
	}()
	stop := context.AfterFunc(ctx, func() { writer.CloseWithError(ctx.Err()) })
	return start(ctx, "standard input", reader, 0, encoding, func() {
		stop()
		reader.CloseWithError(nil)
	})
}

func start(ctx context.Context, name string, raw io.Reader, size int64, encoding string, closeRaw func()) (*File, error) {
	task := progress.Start(ctx, "reading "+filepath.Base(name), size)
	f := &File{name: name, raw: &meter{ctx, raw, sha256.New(), task}, closers: []func(){closeRaw, task.Finish}}
	f.nextLine = 1
	err := f.decode(encoding)
	if err == nil {
		err = f.refuseNonData()
	}
	if err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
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

// Checksum returns the SHA-256 of the file, once it has been read to its end.
func (f *File) Checksum() string { return hex.EncodeToString(f.raw.hash.Sum(nil)) }

// Close releases the file. It may be called again.
func (f *File) Close() {
	for _, release := range f.closers {
		release()
	}
	f.closers = nil
}

// Errorf returns an error about a line, or about the whole file for line 0. A
// failure to read the file takes its place, since that is the cause.
func (f *File) Errorf(line int, format string, args ...any) error {
	if f.err != nil {
		return f.err
	}
	if line == 0 {
		return fmt.Errorf("%s: %w", f.name, fmt.Errorf(format, args...))
	}
	return fmt.Errorf("%s: line %d: %w", f.name, line, fmt.Errorf(format, args...))
}

// Notef records a choice made in reading.
func (f *File) Notef(format string, args ...any) {
	f.Notes = append(f.Notes, fmt.Sprintf(format, args...))
}

// Warnf records a doubt.
func (f *File) Warnf(format string, args ...any) {
	f.Warnings = append(f.Warnings, fmt.Sprintf(format, args...))
}
