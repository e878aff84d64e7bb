package choicefile

import (
	"strings"

	"github.com/welmax/welmax/internal/textfile"
)

// Labels gives items their names.
type Labels struct {
	file *textfile.File
	// names is empty for a code with several names, which matters only if it is used.
	names map[string]string
}

// ReadLabels reads lines of an item's code, a separator, and its name, which is
// the rest of the line. A title or header does no harm, as no item has its code.
func ReadLabels(file *textfile.File) (*Labels, error) {
	labels := &Labels{file, map[string]string{}}
	for line, number := file.Line(); number > 0; line, number = file.Line() {
		line = strings.TrimSpace(line)
		end := strings.IndexAny(line, " \t,;|")
		if end <= 0 || line[0] == '#' {
			continue
		}
		code, name := unquote(line[:end]), strings.TrimSpace(line[end+1:])
		if separator := line[end : end+1]; separator != " " {
			name = strings.TrimSpace(strings.TrimRight(name, separator))
			if strings.Contains(name, separator) && unquote(name) == name {
				name = ""
			}
			name = unquote(name)
		}
		if old, repeated := labels.names[code]; repeated && old != name {
			name = ""
		}
		labels.names[code] = name
	}
	return labels, file.Err()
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
