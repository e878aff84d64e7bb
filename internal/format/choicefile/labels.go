package choicefile

import (
	"strings"

	"github.com/welmax/welmax/internal/format/delimited"
	"github.com/welmax/welmax/internal/format/textfile"
)

// Labels gives items their names.
type Labels struct {
	file *textfile.File
	// names is empty for a code with several names, which matters only if it is used.
	names map[string]string
}

var (
	codeNames  = delimited.NamesOf("id code number no itemid productid genreid itemnumber itemcode productcode sku")
	labelNames = delimited.NamesOf("label name title itemname productname genrename description item product genre")
)

// ReadLabels reads a table whose header names a code and a label, or else lines
// of a code, a separator, and a name that is the rest of the line.
func ReadLabels(file *textfile.File) (*Labels, error) {
	labels := &Labels{file, map[string]string{}}
	table, err := delimited.New(file, delimited.Options{})
	if err != nil {
		return nil, err
	}
	position := table.FindHeader(func(fields []string) bool {
		code, label := codeNames.Find(fields), labelNames.Find(fields)
		return min(code, label) != delimited.Absent && code != label
	})
	if position == delimited.Absent || table.Separator() == delimited.Blanks {
		labels.readLines()
		return labels, file.Err()
	}
	header := table.TakeHeader(position)
	code, label := codeNames.Find(header), labelNames.Find(header)
	for row, ok := table.Next(); ok; row, ok = table.Next() {
		if err := table.CheckWidth(row, header); err != nil {
			return nil, err
		}
		labels.add(row.Field(code), row.Field(label))
	}
	return labels, table.Finish()
}

// readLines lets a title or header pass, as no item has its code.
func (l *Labels) readLines() {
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
		l.add(unquote(line[:end]), name)
	}
}

func (l *Labels) add(code, name string) {
	if old, repeated := l.names[code]; repeated && old != name {
		name = ""
	}
	l.names[code] = name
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
	codes := make(map[string]string, len(names))
	for item, code := range names {
		name := labels.names[code]
		if name == "" {
			return r.Errorf(r.firstLines[r.builder.Item(code)], "the item %.40q has no single label in %s; give it one line there, with its code and then its name", code, labels.file.Name())
		}
		if other, taken := codes[name]; taken {
			return labels.file.Errorf(0, "the items %.40q and %.40q are both labelled %.40q; give each a name of its own", other, code, name)
		}
		names[item], codes[name] = strings.Clone(name), code
	}
	r.Notef("the items' names come from %s", labels.file.Name())
	r.Warnings = append(r.Warnings, labels.file.Warnings...)
	return nil
}
