package choicefile

import (
	"maps"
	"strings"

	"github.com/welmax/welmax/internal/base/wholenumber"
	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/layout"
	"github.com/welmax/welmax/internal/format/textfile"
)

// perLabel is the bytes of an entry in a map of labels, while it grows.
const perLabel = 120

// Labels gives items their names.
type Labels struct {
	file *textfile.File
	// names is empty for a code with several names, which matters only if it is used.
	names map[string]string
	bytes int64
}

var (
	codeNames  = delimited.NamesOf("id code number no itemid productid genreid itemnumber itemcode productcode sku")
	labelNames = delimited.NamesOf("label name title itemname productname genrename description item product genre")
)

func isLabelHeader(fields []string) bool {
	code, label := codeNames.Find(fields), labelNames.Find(fields)
	return min(code, label) != delimited.Absent && code != label
}

// ReadLabels reads a table whose header names a code and a label, or else lines
// of a code, a separator, and a name that is the rest of the line.
func ReadLabels(file *textfile.File) (*Labels, error) {
	labels := &Labels{file: file, names: map[string]string{}}
	table, err := delimited.New(file, delimited.Options{})
	if err != nil {
		return nil, err
	}
	l := layout.Detect(table.Preview, layout.Schema{IsHeader: isLabelHeader})
	if !isLabelHeader(l.Header) || table.Separator() == delimited.Blanks {
		return labels, labels.readLines()
	}
	if err := l.Begin(table); err != nil {
		return nil, err
	}
	code, label := codeNames.Find(l.Header), labelNames.Find(l.Header)
	for row, ok := table.Next(); ok; row, ok = table.Next() {
		if err := table.CheckWidth(row); err != nil {
			return nil, err
		}
		if err := labels.add(row.Field(code), row.Field(label)); err != nil {
			return nil, err
		}
	}
	return labels, table.Finish()
}

// readLines lets a title or header pass, as no item has its code.
func (l *Labels) readLines() error {
	for line, number := l.file.Line(); number > 0; line, number = l.file.Line() {
		line = strings.TrimSpace(line)
		end := strings.IndexAny(line, " \t,;|")
		if end <= 0 || line[0] == '#' {
			continue
		}
		name := strings.TrimSpace(line[end+1:])
		if separator := line[end : end+1]; separator != " " {
			name = strings.TrimSpace(strings.TrimRight(name, separator))
			if strings.Contains(name, separator) && unquote(name) == name {
				name = ""
			}
			name = unquote(name)
		}
		if err := l.add(unquote(line[:end]), name); err != nil {
			return err
		}
	}
	return l.file.Err()
}

func (l *Labels) add(code, name string) error {
	if old, repeated := l.names[code]; repeated && old != name {
		name = ""
	}
	l.names[strings.Clone(code)] = strings.Clone(name)
	l.bytes += perLabel + int64(len(code)+len(name))
	if l.bytes <= room(l.file.Limit()) {
		return nil
	}
	return overLimit(l.file, l.bytes)
}

func unquote(field string) string {
	if len(field) < 2 || field[0] != '"' || field[len(field)-1] != '"' {
		return field
	}
	inner := field[1 : len(field)-1]
	if strings.Contains(strings.ReplaceAll(inner, `""`, ""), `"`) {
		return field
	}
	return strings.ReplaceAll(inner, `""`, `"`)
}

// label renames the items in place, so that they keep the order of their codes.
func (r *reader) label(names []string, labels *Labels) error {
	if r.plainItems {
		for code, name := range maps.Clone(labels.names) {
			if plain, _ := wholenumber.Plain(code); labels.names[plain] == "" {
				labels.names[plain] = name
			}
		}
	}
	codes := make(map[string]string, len(names))
	for item, code := range names {
		name := labels.names[code]
		if name == "" {
			return r.Errorf(r.firstLines[r.builder.Item(code)], "the item %.40q has no single label in %s; "+
				"give it one line there, with its code and then its name", code, labels.file.Name())
		}
		if other, taken := codes[name]; taken {
			return labels.file.Errorf(0, "the items %.40q and %.40q are both labelled %.40q; "+
				"give each a name of its own", other, code, name)
		}
		names[item] = name
		codes[name] = code
	}
	r.Notef("the items' names come from %s", labels.file.Name())
	r.Warnings = append(r.Warnings, labels.file.Warnings...)
	return nil
}
