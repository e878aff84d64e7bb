package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"iter"
	"strings"

	"github.com/welmax/welmax/internal/base/memory"
)

// BinaryFormat is a format of tables whose library is too heavy to link into
// every notebook cell. Its own package sets Open when it is imported.
type BinaryFormat struct {
	title, importPath string
	// named says that the first row always holds the columns' names.
	named bool
	Open  func(Binary) (Cells, error)
}

const formatPackages = "github.com/welmax/welmax/datasets/"

// The binary formats.
var (
	Workbook = BinaryFormat{title: "an xlsx workbook", importPath: formatPackages + "xlsx"}
	Parquet  = BinaryFormat{title: "a Parquet table", importPath: formatPackages + "parquet", named: true}
)

// Binary is a file to be opened as a table.
type Binary struct {
	Content *io.SectionReader
	Sheet   string
	Limit   memory.Limit
	// Notef, Warnf and Doubtf are the methods of File.
	Notef, Warnf, Doubtf func(format string, args ...any)
}

// CheckMemory returns a Refusal if a job would pass the memory limit.
func (b Binary) CheckMemory(job string, bytes float64, cure string) error {
	if err := b.Limit.Check(job, bytes, cure); err != nil {
		return Refusal{err}
	}
	return nil
}

// Cell is the text of one cell, which is empty for a missing value. Dates are
// written as 2006-01-02, times as 15:04:05, and truth values as true and false.
type Cell struct {
	Text string
	// Literal says that the text is a name even if it reads like NA.
	Literal bool
	// Number says that the cell is typed as a number, so any point in it is a decimal point.
	Number bool
}

// Cells passes the rows of a table to emit, until that fails. It is called at most once.
type Cells func(emit func([]Cell) error) error

func (f *File) openParquet(source io.Reader) (io.Reader, error) {
	whole, err := f.randomAccess(source)
	if err != nil {
		return nil, err
	}
	return f.convert(&Parquet, whole)
}

// convert streams a binary table as CSV, so that every reader of tables takes it.
func (f *File) convert(format *BinaryFormat, content *io.SectionReader) (text io.Reader, err error) {
	if format.Open == nil {
		return nil, Refusal{fmt.Errorf("the file is %s; to read it, add: import _ %q", format.title, format.importPath)}
	}
	f.Notef("the file is %s", format.title)
	defer recoverDamage(&err)
	cells, err := format.Open(Binary{content, f.options.Sheet, f.Limit(), f.Notef, f.Warnf, f.Doubtf})
	if err != nil {
		return nil, err
	}
	if f.named = format.named; f.named && f.options.part != nil {
		cells = f.options.part.addPartition(cells)
	}
	return f.asCSV(cells), nil
}

// Tabulate replaces the file's text by a table whose first row names the columns.
// The function that makes the table gets the unread part of the old text.
func (f *File) Tabulate(table func(text *File) Cells) {
	old := *f
	old.closers = nil
	old.Warnings = nil
	cells := table(&old)
	f.text = f.asCSV(func(emit func([]Cell) error) error {
		err := cells(emit)
		f.Warnings = append(f.Warnings, old.Warnings...)
		return err
	})
	f.lines = lines{nextLine: 1}
	f.named = true
}

// recoverDamage turns the panic of a library that meets a damaged file into an error.
func recoverDamage(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("%v", cause)
	}
}

// asCSV returns the rows as UTF-8 text. They are produced in the reader's own goroutine, as it asks for them.
func (f *File) asCSV(cells Cells) io.Reader {
	f.converted = true
	f.encoding = ""
	f.stated = true
	return f.pull(func(yield func([]byte) bool) (err error) {
		defer recoverDamage(&err)
		var text []byte
		err = cells(func(row []Cell) error {
			start := len(text)
			for column, cell := range row {
				if column > 0 {
					text = append(text, ',')
				}
				text = cell.appendTo(text)
				if size := len(text) - start; size > MaxLine || size*bytesPerLineByte > int(f.Limit()) {
					return Refusal{errors.New("a row is over the limit for a line, or would pass the memory limit")}
				}
			}
			text = append(text, '\n')
			if len(text) < firstChunkSize {
				return nil
			}
			if !yield(text) {
				return io.ErrClosedPipe
			}
			text = text[:0]
			return f.raw.ctx.Err()
		})
		if err == nil {
			yield(text)
		}
		return err
	})
}

// pull turns a function that yields pieces of text into a reader.
func (f *File) pull(produce func(yield func([]byte) bool) error) io.Reader {
	r := &pulled{}
	next, stop := iter.Pull(func(yield func([]byte) bool) { r.err = produce(yield) })
	r.next = next
	f.closers = append(f.closers, stop)
	return r
}

type pulled struct {
	next  func() ([]byte, bool)
	piece bytes.Reader
	err   error
}

func (r *pulled) Read(buffer []byte) (int, error) {
	for r.piece.Len() == 0 {
		piece, more := r.next()
		if !more && r.err == nil {
			return 0, io.EOF
		} else if !more && errors.Is(r.err, io.EOF) {
			return 0, io.ErrUnexpectedEOF
		} else if !more {
			return 0, r.err
		}
		r.piece.Reset(piece)
	}
	return r.piece.Read(buffer)
}

func (c Cell) appendTo(line []byte) []byte {
	if c.Number {
		line = append(line, c.Text...)
		// With a fourth decimal, 1.234 cannot be taken for a number with a mark between its thousands.
		if whole, fraction, _ := strings.Cut(c.Text, "."); len(fraction) == 3 && strings.Trim(whole, "-0") != "" &&
			!strings.ContainsAny(fraction, "eE") {
			line = append(line, '0')
		}
		return line
	}
	ambiguous := c.Literal && (IsMissing(c.Text) || strings.IndexAny(c.Text, "#%/") == 0)
	if !ambiguous && !strings.ContainsAny(c.Text, ",\"\r\n{") {
		return append(line, c.Text...)
	}
	line = append(line, '"')
	line = append(line, strings.ReplaceAll(c.Text, `"`, `""`)...)
	return append(line, '"')
}
