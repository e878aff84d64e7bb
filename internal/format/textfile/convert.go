package textfile

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"github.com/welmax/welmax/internal/base/memory"
)

// BinaryFormat is a format of tables whose library is too heavy to link into
// every notebook cell. Its own package sets Open when it is imported.
type BinaryFormat struct {
	title, importPath string
	Open              func(Binary) (Cells, error)
}

// The binary formats.
var (
	Workbook = BinaryFormat{title: "an xlsx workbook", importPath: "github.com/welmax/welmax/datasets/xlsx"}
	Parquet  = BinaryFormat{title: "a Parquet table", importPath: "github.com/welmax/welmax/datasets/parquet"}
)

// Binary is a file to be opened as a table.
type Binary struct {
	Content *io.SectionReader
	Sheet   string
	Limit   memory.Limit
	// Notef, and DoubtSheet to warn that another sheet may be meant, may be called until Open returns.
	Notef      func(format string, args ...any)
	DoubtSheet func(doubt string)
}

// Cell is the text of one cell, which is empty for a missing value.
type Cell struct {
	Text string
	// Literal says that the text is a name even if it reads like NA.
	Literal bool
}

// Cells passes the rows of a table to emit, until that fails, and then releases
// the table. It is called once.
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
	doubtSheet := func(doubt string) {
		f.sheetDoubt = doubt
		f.Warnf("%s", doubt)
	}
	cells, err := format.Open(Binary{content, f.options.Sheet, f.Limit(), f.Notef, doubtSheet})
	if err != nil {
		return nil, err
	}
	reader, writer := io.Pipe()
	done := make(chan struct{})
	go func() {
		defer close(done)
		writer.CloseWithError(f.writeCSV(writer, cells))
	}()
	f.converted = true
	f.closers = append(f.closers, func() {
		reader.CloseWithError(nil)
		<-done
	})
	return reader, nil
}

// recoverDamage turns the panic of a library that meets a damaged file into an error.
func recoverDamage(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("%v", cause)
	}
}

func (f *File) writeCSV(to io.Writer, cells Cells) (err error) {
	defer recoverDamage(&err)
	buffered := bufio.NewWriterSize(to, firstChunkSize)
	var line []byte
	err = cells(func(row []Cell) error {
		line = line[:0]
		for column, cell := range row {
			if column > 0 {
				line = append(line, ',')
			}
			line = cell.appendTo(line)
		}
		line = append(line, '\n')
		if _, err := buffered.Write(line); err != nil {
			return err
		}
		return f.raw.ctx.Err()
	})
	if err != nil {
		return err
	}
	return buffered.Flush()
}

func (c Cell) appendTo(line []byte) []byte {
	ambiguous := c.Literal && (IsMissing(c.Text) || strings.IndexAny(c.Text, "#%/") == 0)
	if !ambiguous && !strings.ContainsAny(c.Text, ",\"\r\n{") {
		return append(line, c.Text...)
	}
	line = append(line, '"')
	line = append(line, strings.ReplaceAll(c.Text, `"`, `""`)...)
	return append(line, '"')
}
