// Package parquet lets package datasets read Parquet files wherever it reads a
// table. Import it for that effect alone:
//
//	import _ "github.com/welmax/welmax/datasets/parquet"
//
// It is a separate package because its library adds to the time of every notebook
// cell that links it. Each value keeps its type, and the columns' names are never
// data. A list is read as several values in one cell, a field of a struct as a
// column such as user.id, and a timestamp in UTC.
package parquet

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/welmax/welmax/internal/format/textfile"
)

func init() { textfile.Parquet.Open = open }

const (
	magic = "PAR1"
	// batchRows is how many rows are decoded at a time.
	batchRows = 64
	// perFooterByte is the memory that a byte of the footer takes once it is parsed.
	perFooterByte = 32
	// perPageByte covers a page as it is stored, unpacked and decoded, and perListValue a value in a row.
	perPageByte, perListValue = 3, 48
)

func refuse(format string, args ...any) error {
	return textfile.Refusal{Reason: fmt.Errorf(format, args...)}
}

func open(file textfile.Binary) (textfile.Cells, error) {
	if file.Sheet != "" {
		return nil, refuse("a Parquet file has no sheets; leave --sheet out")
	}
	if err := checkFooter(file); err != nil {
		return nil, err
	}
	table, err := openTable(file.Content)
	if err != nil {
		return nil, err
	}
	unpacked, err := unpackOldLZ4(file, table.Metadata())
	if unpacked != nil && err == nil {
		table, err = openTable(unpacked)
	}
	if err != nil {
		return nil, err
	}
	columns, err := columnsOf(table)
	if err != nil {
		return nil, err
	}
	for _, group := range table.Metadata().RowGroups {
		if err := checkGroup(file, group); err != nil {
			return nil, err
		}
	}
	return func(emit func([]textfile.Cell) error) error {
		header := make([]textfile.Cell, len(columns))
		for _, column := range columns {
			header[column.position] = textfile.Cell{Text: column.name, Literal: true}
		}
		err := emit(header)
		for _, group := range table.RowGroups() {
			if err == nil {
				err = emitGroup(group, columns, emit)
			}
		}
		return err
	}, nil
}

func openTable(content *io.SectionReader) (*parquet.File, error) {
	return parquet.OpenFile(content, content.Size(), parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
}

// checkFooter looks at the size that the file gives its footer, before that is allocated.
func checkFooter(file textfile.Binary) error {
	var tail [4 + len(magic)]byte
	size := file.Content.Size()
	if _, err := file.Content.ReadAt(tail[:], max(0, size-int64(len(tail)))); err != nil {
		return err
	}
	footer := int64(binary.LittleEndian.Uint32(tail[:]))
	if string(tail[4:]) != magic || footer > size {
		return io.ErrUnexpectedEOF
	}
	return file.CheckMemory("the table's footer", perFooterByte*float64(footer), "export it as CSV")
}

// checkGroup holds a group of rows to the memory limit. A writer may make one page of a whole column in it.
func checkGroup(file textfile.Binary, group format.RowGroup) error {
	var bytes float64
	for _, column := range group.Columns {
		if column.MetaData.Codec == format.LZO {
			return refuse("the table is compressed with LZO; write it with snappy, gzip or zstd")
		}
		bytes += perPageByte * float64(column.MetaData.TotalUncompressedSize)
		bytes += perListValue * float64(column.MetaData.NumValues) / float64(max(1, group.NumRows/batchRows))
	}
	return file.CheckMemory("unpacking a group of the table's rows", bytes, "write it with smaller row groups")
}

func emitGroup(group parquet.RowGroup, columns []column, emit func([]textfile.Cell) error) error {
	rows := group.Rows()
	defer func() { _ = rows.Close() }() // They were only read.
	batch := make([]parquet.Row, batchRows)
	cells := make([]textfile.Cell, len(columns))
	for left := group.NumRows(); left > 0; {
		count, err := rows.ReadRows(batch)
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		} else if count == 0 {
			return io.ErrUnexpectedEOF
		}
		for _, row := range batch[:count] {
			for at, values := range row.Range {
				cells[columns[at].position] = columns[at].cell(values)
			}
			if err := emit(cells); err != nil {
				return err
			}
		}
		left -= int64(count)
	}
	return nil
}
