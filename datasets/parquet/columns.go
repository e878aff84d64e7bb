package parquet

import (
	"encoding/binary"
	"encoding/json"
	"slices"
	"strings"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/welmax/welmax/internal/format/textfile"
)

const maxDepth = 64

// column is a leaf of the schema.
type column struct {
	name string
	// depth counts the lists that enclose each value.
	depth int
	text  func(parquet.Value) string
	// number and truth say that the values are numbers, or true and false.
	number, truth bool
	// position is the column's place in the table as it is read.
	position int
}

func columnsOf(table *parquet.File) (columns []column, err error) {
	leaves := slices.DeleteFunc(slices.Clone(table.Metadata().Schema), func(e format.SchemaElement) bool { return !e.Type.Valid })
	for position, path := range table.Schema().Columns() {
		leaf, _ := table.Schema().Lookup(path...) // The path is the schema's own.
		if len(path) > maxDepth {
			return nil, refuse("the column %.40q is nested more than %d deep; flatten or drop it", path[0], maxDepth)
		}
		kind := leaf.Node.Type()
		c := column{
			name: strings.Join(path, "."), depth: leaf.MaxRepetitionLevel, position: position,
			text: textOf(kind), number: isNumber(kind), truth: kind.Kind() == parquet.Boolean,
		}
		// The library's own types leave out FLOAT16.
		if _, isHalf := leaves[position].LogicalType.Value.(*format.Float16Type); isHalf {
			c.number = true
			c.text = func(v parquet.Value) string { return float16Text(binary.LittleEndian.Uint16(v.ByteArray())) }
		}
		if c.depth > 0 && len(path) == 1+2*c.depth { // A list is stored as name.list.element.
			c.name = path[0]
		}
		columns = append(columns, c)
	}
	placeIndex(table, columns)
	return columns, nil
}

// placeIndex deals with the index that pandas stores as the last column. If it holds
// the labels of rows of numbers, as in a matrix, it goes first, where a CSV has it.
func placeIndex(table *parquet.File, columns []column) {
	const unnamed = "__index_level_"
	var pandas struct {
		Index []any `json:"index_columns"`
	}
	described, _ := table.Lookup("pandas")
	_ = json.Unmarshal([]byte(described), &pandas) // Other writers leave no such description.
	last := len(columns) - 1
	if last > 0 && !slices.ContainsFunc(columns[:last], func(c column) bool { return !c.number && !c.truth }) {
		index := &columns[last]
		isUnnamed := strings.HasPrefix(index.name, unnamed)
		isIndex := isUnnamed || len(pandas.Index) == 1 && pandas.Index[0] == any(index.name)
		isSquare := table.NumRows() == int64(last)
		if isIndex && isSquare && (!index.number || isWhole(columns[0].name)) || isUnnamed && !index.number {
			for at := range columns {
				columns[at].position = (at + 1) % len(columns)
			}
			if isUnnamed && isSquare {
				index.name = ""
			}
		}
	}
	for at := range columns {
		if strings.HasPrefix(columns[at].name, unnamed) {
			columns[at].name = "index"
		}
	}
}

func isWhole(name string) bool { return strings.Trim(name, "0123456789") == "" }

// cell writes a list as JSON, with its values as strings.
func (c column) cell(values []parquet.Value) textfile.Cell {
	if c.depth == 0 {
		if values[0].IsNull() {
			return textfile.Cell{}
		}
		return textfile.Cell{Text: c.text(values[0]), Literal: true, Number: c.number}
	}
	var list strings.Builder
	list.WriteString(strings.Repeat("[", c.depth))
	separator := ""
	for at, value := range values {
		if ended := c.depth - value.RepetitionLevel(); at > 0 && ended > 0 {
			list.WriteString(strings.Repeat("]", ended) + "," + strings.Repeat("[", ended))
			separator = ""
		}
		if !value.IsNull() {
			quoted, _ := json.Marshal(c.text(value)) // Strings always encode.
			list.WriteString(separator)
			list.Write(quoted)
			separator = ","
		}
	}
	list.WriteString(strings.Repeat("]", c.depth))
	return textfile.Cell{Text: list.String()}
}
