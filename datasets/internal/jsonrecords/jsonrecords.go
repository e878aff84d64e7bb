// Package jsonrecords reads JSON objects as the rows of a table. They may stand
// one on each line, which is JSON Lines, or in a list, as pandas writes its records.
package jsonrecords

import (
	"slices"
	"strconv"
	"strings"

	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/textfile"
)

const (
	// sampleBytes is how much of the records is searched for keys, since writers leave out those without a value.
	sampleBytes = 1 << 20
	// perSampleByte is the memory that a byte of a record takes once it is parsed.
	perSampleByte = 16
	maxColumns    = 10_000
	// maxDepth is how far nested objects are flattened into columns such as user.id.
	maxDepth = 8
)

// Tabulate turns a text of records into a table with a column for each key. It leaves any other text as it is.
func Tabulate(file *textfile.File) {
	read := readerOf(file)
	if read == nil {
		return
	}
	file.Notef("the file holds JSON records, whose keys are the columns")
	t := &table{file: file, columns: map[string]int{}}
	// The table's first line is its header, which the file lacks.
	inner := file.Origin
	path := file.Path()
	file.Tabulate(func(text *textfile.File) textfile.Cells {
		return func(emit func([]textfile.Cell) error) error {
			t.text, t.emit = text, emit
			if err := read(text, t.add); err != nil {
				return err
			}
			return t.flushSample()
		}
	})
	file.Origin = func(line int) (string, int) {
		if t.listed {
			return path + ", record " + strconv.Itoa(max(1, line-1)), 0
		} else if inner != nil {
			return inner(max(1, line-1))
		}
		return path, max(1, line-1)
	}
}

// A reader passes the text of each record to add, with its line. In a list, the line is 0.
type reader func(text *textfile.File, add func(line int, record string) error) error

// readerOf returns nil unless the text starts with records. A single object is a document of another kind.
func readerOf(file *textfile.File) reader {
	if file.Converted() {
		return nil
	}
	whole, _, _ := file.Peek(1)
	head := skipRemarks(whole)
	if inner, listed := strings.CutPrefix(head, "["); listed {
		if inner, isObject := strings.CutPrefix(strings.TrimSpace(inner), "{"); isObject &&
			strings.HasPrefix(strings.TrimSpace(inner), `"`) {
			return readList
		}
	}
	if !strings.HasPrefix(head, "{") {
		return nil
	}
	first, _, _ := strings.Cut(head, "\n")
	whole, _, _ = file.Peek(len(whole) + 1) // The first line may have been all that was read.
	_, rest, _ := strings.Cut(skipRemarks(whole), "\n")
	if !strings.HasPrefix(skipRemarks(rest), "{") && !file.HasExtension(".jsonl") && !file.HasExtension(".ndjson") {
		return nil
	}
	entries, isObject := delimited.ParseDictionary(strings.TrimRight(first, ", "))
	if !isObject || len(entries) == 0 || !entries[0].Quoted {
		return nil
	}
	return readLines
}

// skipRemarks passes blank lines, comments and Markdown's fences.
func skipRemarks(text string) string {
	for {
		text = strings.TrimSpace(text)
		if !strings.HasPrefix(text, "#") && !strings.HasPrefix(text, "//") && !strings.HasPrefix(text, "```") {
			return text
		}
		_, text, _ = strings.Cut(text, "\n")
	}
}

func readLines(text *textfile.File, add func(int, string) error) error {
	for record, line := text.Line(); line > 0; record, line = text.Line() {
		if err := add(line, strings.TrimSuffix(skipRemarks(record), ",")); err != nil {
			return err
		}
	}
	return text.Err()
}

// readList finds the objects by their braces, since encoding/json refuses the NaN that Python writes.
func readList(text *textfile.File, add func(int, string) error) error {
	var record []byte
	var depth int
	var closed bool
	for rest, line := text.Line(); line > 0; rest, line = text.Line() {
		quoted := false
		if depth < 2 {
			rest = skipRemarks(rest)
		}
		for at := 0; at < len(rest); at++ {
			start := at
			switch c := rest[at]; {
			case depth < 2 && strings.IndexByte(" \t,", c) >= 0:
				continue
			case closed, depth == 1 && c != '{' && c != ']':
				return text.Errorf(line, "%.40q is not a record of the list; give one list of objects", rest[at:])
			case quoted && c == '\\':
				at = min(at+1, len(rest)-1)
			case c == '"':
				quoted = !quoted
			case !quoted && (c == '[' || c == '{'):
				depth++
			case !quoted && (c == ']' || c == '}'):
				depth--
				closed = depth == 0
			}
			if depth < 2 && record == nil {
				continue
			}
			record = append(record, rest[start:at+1]...)
			if depth < 2 || len(record) > maxRecord(text) {
				if err := add(0, string(record)); err != nil {
					return err
				}
				record = nil
			}
		}
	}
	if !closed {
		return text.Errorf(0, "the list of JSON records is truncated; export or download it again")
	}
	return text.Err()
}

func maxRecord(text *textfile.File) int {
	return min(textfile.MaxLine, int(text.Limit())/perSampleByte)
}

// field is a value under its key.
type field struct {
	key  string
	cell textfile.Cell
}

// table holds the first records back until their keys have made the header.
type table struct {
	// file is the table, and text the records.
	file, text *textfile.File
	emit       func([]textfile.Cell) error
	listed     bool

	header  []textfile.Cell
	columns map[string]int
	sample  [][]field
	// sampled counts the sample's bytes, and headed says that the header is out.
	sampled        int
	headed, warned bool
	row            []textfile.Cell
}

func (t *table) add(line int, record string) error {
	t.listed = line == 0
	if len(record) > maxRecord(t.text) {
		return t.text.Errorf(line, "a record is over the limit for a line, or would pass the memory limit; shorten it")
	}
	fields, valid := appendFields(nil, "", record, 0)
	if !valid && record != "" {
		return t.text.Errorf(line, "%.60q is not a whole JSON object; correct or remove it", record)
	}
	if t.headed {
		return t.emitRow(fields)
	}
	for _, f := range fields {
		if _, known := t.columns[f.key]; known {
			continue
		} else if len(t.header) == maxColumns {
			return t.text.Errorf(line, "the records have more keys than the limit of %d; give them the same keys", maxColumns)
		}
		t.columns[f.key] = len(t.header)
		t.header = append(t.header, textfile.Cell{Text: f.key, Literal: true})
	}
	t.sample = append(t.sample, fields)
	if t.sampled += len(record) + 1; t.sampled < min(sampleBytes, int(t.text.Limit())/(4*perSampleByte)) {
		return nil
	}
	return t.flushSample()
}

func (t *table) flushSample() error {
	if t.headed {
		return nil
	}
	t.headed = true
	t.row = make([]textfile.Cell, len(t.header))
	err := t.emit(t.header)
	for at := 0; at < len(t.sample) && err == nil; at++ {
		err = t.emitRow(t.sample[at])
	}
	t.sample = nil
	return err
}

func (t *table) emitRow(fields []field) error {
	clear(t.row)
	for _, f := range fields {
		if column, known := t.columns[f.key]; known {
			t.row[column] = f.cell
		} else if !t.warned && f.cell.Text != "" {
			t.warned = true
			t.file.Warnf("keys that the first records lack, such as %.40q, were ignored; "+
				"to read one, add it to the first record, as null if need be", f.key)
		}
	}
	return t.emit(t.row)
}

// appendFields takes Python's dictionaries too, and so the NaN that Python writes into JSON.
func appendFields(fields []field, prefix, object string, depth int) ([]field, bool) {
	entries, valid := delimited.ParseDictionary(object)
	for entry := range slices.Chunk(entries, 2) {
		key, value := prefix+entry[0].Text, entry[1]
		if value.Quoted || !strings.HasPrefix(value.Text, "{") || depth == maxDepth {
			fields = append(fields, field{key, cellOf(value)})
		} else if nested, isObject := appendFields(fields, key+".", value.Text, depth+1); isObject {
			fields = nested
		} else {
			valid = false
		}
	}
	return fields, valid
}

func cellOf(value delimited.Literal) textfile.Cell {
	switch {
	case value.Quoted:
		return textfile.Cell{Text: value.Text, Literal: true}
	case textfile.IsMissing(value.Text):
		return textfile.Cell{}
	}
	return textfile.Cell{Text: value.Text, Number: strings.Trim(value.Text, "+-.0123456789eE") == ""}
}
