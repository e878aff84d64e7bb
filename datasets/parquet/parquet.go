// Package parquet lets package datasets read Parquet files wherever it reads a
// table. Import it for that effect alone:
//
//	import _ "github.com/welmax/welmax/datasets/parquet"
//
// It is apart because its library adds to the time of every notebook cell that
// links it. A column of lists is read as several values in one cell, and times
// as 2006-01-02 15:04:05, in UTC.
package parquet

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/welmax/welmax/internal/format/textfile"
)

func init() { textfile.Parquet.Open = open }

const (
	magic    = "PAR1"
	maxDepth = 64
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
	table, err := parquet.OpenFile(file.Content, file.Content.Size(), parquet.SkipPageIndex(true),
		parquet.SkipBloomFilters(true))
	if err != nil {
		return nil, err
	}
	columns, err := columnsOf(table.Schema())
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
		for at, column := range columns {
			header[at] = textfile.Cell{Text: column.name, Literal: true}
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
	if err := file.Limit.Check("the table's footer", perFooterByte*float64(footer), "export it as CSV"); err != nil {
		return textfile.Refusal{Reason: err}
	}
	return nil
}

// checkGroup holds a group of rows to the memory limit. A writer may make one page of a whole column in it.
func checkGroup(file textfile.Binary, group format.RowGroup) error {
	var bytes float64
	for _, column := range group.Columns {
		bytes += perPageByte * float64(column.MetaData.TotalUncompressedSize)
		bytes += perListValue * float64(column.MetaData.NumValues) / float64(max(1, group.NumRows/batchRows))
	}
	err := file.Limit.Check("unpacking a group of the table's rows", bytes, "write it with smaller row groups")
	if err != nil {
		return textfile.Refusal{Reason: err}
	}
	return nil
}

// column is a leaf of the schema.
type column struct {
	name string
	// list says that a cell holds several values.
	list bool
	text func(parquet.Value) string
}

func columnsOf(schema *parquet.Schema) (columns []column, err error) {
	for _, path := range schema.Columns() {
		leaf, _ := schema.Lookup(path...) // The path is the schema's own.
		if len(path) > maxDepth || leaf.MaxRepetitionLevel > 1 {
			return nil, refuse("the column %.40q holds lists of lists, or is nested more than %d deep; "+
				"flatten or drop it", path[0], maxDepth)
		}
		c := column{
			name: strings.Join(path, "."), list: leaf.MaxRepetitionLevel > 0,
			text: textOf(leaf.Node.Type()),
		}
		if c.list && len(path) == 3 { // A list is stored as name.list.element.
			c.name = path[0]
		} else if strings.HasPrefix(c.name, "__index_level_") {
			c.name = "index" // pandas stores its index so.
		}
		columns = append(columns, c)
	}
	return columns, nil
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
				cells[at] = columns[at].cell(values)
			}
			if err := emit(cells); err != nil {
				return err
			}
		}
		left -= int64(count)
	}
	return nil
}

func (c column) cell(values []parquet.Value) textfile.Cell {
	if !c.list {
		if values[0].IsNull() {
			return textfile.Cell{}
		}
		return textfile.Cell{Text: c.text(values[0]), Literal: true}
	}
	texts := []string{}
	for _, value := range values {
		if !value.IsNull() {
			texts = append(texts, c.text(value))
		}
	}
	list, _ := json.Marshal(texts) // Strings always encode.
	return textfile.Cell{Text: string(list)}
}
