package provenance

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"hash"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/welmax/welmax/internal/base/appdirs"
)

// Stdin is the path that means standard input.
const Stdin = "-"

// File is a file or stream that was used.
type File struct {
	// Given is the path as the user gave it, and Path is its absolute form.
	Given string `json:"given"`
	Path  string `json:"path"`
	// Size and Modified, in nanoseconds, are those at the time of reading. The
	// checksum is left to the report, since every cell of a notebook reads its files again.
	Size     int64 `json:"size,omitempty"`
	Modified int64 `json:"modified,omitempty"`
	// SHA256 is set only for a stream. Copy is the file that holds its bytes, if one was wanted.
	SHA256 string `json:"sha256,omitempty"`
	Copy   string `json:"copy,omitempty"`
}

// absolute does not clean the path, since ".." after a link does not undo it.
func absolute(path string) string {
	folder, err := os.Getwd()
	if filepath.IsAbs(path) || err != nil {
		return path
	}
	return folder + string(filepath.Separator) + path
}

// Use notes that the file at path is an input, and returns the path at which to
// read it. It serves readers that may not open the file, as when it is cached.
func Use(path string) (string, error) {
	found, err := locate(path, true)
	if active, _ := recording(); err != nil || !active {
		return found, err
	}
	if file, err := describe(path, found); err == nil {
		Note(Record{Read: []File{file}})
	}
	return found, nil
}

// Describe returns what [Use] would note of an ordinary file.
func Describe(path string) (File, error) {
	found, err := locate(path, true)
	if err != nil {
		return File{}, err
	}
	return describe(path, found)
}

func describe(given, found string) (File, error) {
	info, err := os.Stat(found)
	if err != nil {
		return File{}, err
	}
	if !info.Mode().IsRegular() {
		return File{}, errors.New("it is not an ordinary file")
	}
	return File{Given: given, Path: absolute(found), Size: info.Size(), Modified: info.ModTime().UnixNano()}, nil
}

// Open is os.Open for an input. Read a pipe or a device through [Stream].
func Open(path string) (*os.File, error) {
	found, err := Use(path)
	if err != nil {
		return nil, err
	}
	return os.Open(found)
}

// ReadFile is os.ReadFile for an input.
func ReadFile(path string) ([]byte, error) {
	file, err := Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // It was only read.
	if info, err := file.Stat(); err == nil && !info.Mode().IsRegular() {
		return io.ReadAll(Stream(path, file))
	}
	return io.ReadAll(file)
}

// Stat is os.Stat for a path that may be an input. It notes nothing.
func Stat(path string) (fs.FileInfo, error) {
	found, err := locate(path, false)
	if err != nil {
		return nil, err
	}
	return os.Stat(found)
}

// ReadDir is os.ReadDir for a folder of inputs. Each is noted when it is opened.
func ReadDir(path string) ([]fs.DirEntry, error) {
	found, err := locate(path, true)
	if err != nil {
		return nil, err
	}
	Note(Record{Folders: []string{filepath.Clean(absolute(found))}})
	return os.ReadDir(found)
}

// Write notes that a file is an output. During a rerun it refuses one outside the rerun's folder.
func Write(path string) error {
	if !permitted(path) {
		return errOutside
	}
	if active, _ := recording(); active && !inCache(path) {
		Note(Record{Written: []File{{Given: path, Path: absolute(path)}}})
	}
	return nil
}

func inCache(path string) bool {
	cache, err := appdirs.Cache()
	return err == nil && filepath.IsAbs(path) && isWithin(cache, path)
}

func isWithin(folder, path string) bool {
	relative, err := filepath.Rel(folder, path)
	return err == nil && filepath.IsLocal(relative)
}

// Stream returns a reader of source that notes it as an input once it ends.
// The path is [Stdin] or that of a pipe.
func Stream(path string, source io.Reader) io.Reader {
	active, folder := recording()
	if !active {
		return source
	}
	s := &stream{source: source, hash: sha256.New(), file: File{Given: path, Path: absolute(path)}}
	if folder != "" {
		s.copy, s.err = os.CreateTemp(folder, "stream-")
	}
	return s
}

type stream struct {
	source io.Reader
	hash   hash.Hash
	file   File
	copy   *os.File
	err    error
}

func (s *stream) Read(buffer []byte) (int, error) {
	if s.err != nil {
		return 0, s.err
	}
	n, err := s.source.Read(buffer)
	s.hash.Write(buffer[:n])
	s.file.Size += int64(n)
	if s.copy != nil {
		if _, copyErr := s.copy.Write(buffer[:n]); copyErr != nil {
			err = fmt.Errorf("keeping a copy to pack: %w", copyErr)
		}
	}
	if err != nil {
		s.end(err)
	}
	return n, err
}

func (s *stream) end(cause error) {
	s.err = cause
	if s.copy != nil {
		s.file.Copy = s.copy.Name()
		_ = s.copy.Close() // Packing checks the copy against the checksum.
	}
	if errors.Is(cause, io.EOF) {
		s.file.SHA256 = hex.EncodeToString(s.hash.Sum(nil))
		Note(Record{Read: []File{s.file}})
	}
}
