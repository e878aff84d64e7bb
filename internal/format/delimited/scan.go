package delimited

import (
	"regexp"
	"strings"
	"unicode"

	"github.com/welmax/welmax/internal/format/textfile"
)

const (
	// maxFieldLines limits the lines of one quoted field, so that a stray quote
	// cannot swallow a file.
	maxFieldLines = 100
	maxFields     = 100_000
)

// Row is one record. Its strings are parts of a large buffer: clone what is kept.
type Row struct {
	Line int
	// Fields has at least one field, and no empty ones at its end.
	Fields []string
	// Width counts the fields with the empty ones at the end.
	Width int
	// Attributes is the dictionary that ends a row of a NetworkX edge list.
	Attributes string
	// Marked says that the row starts like a comment with no space after the mark.
	Marked bool
	// unclosed says that a quote was opened and never closed.
	unclosed bool
	// decoration says that the line is a rule or a count of rows, as database shells print, or a fence of Markdown.
	decoration bool
	// literal lists the columns in which quotes make a name of a word such as NA.
	literal []int
}

// Field returns a field, or "" for a column that the row lacks.
func (r Row) Field(column int) string {
	if column < 0 || column >= len(r.Fields) {
		return ""
	}
	return r.Fields[column]
}

// dialect says how lines are split into fields.
type dialect struct {
	separator byte
	// long is the separator's text if it is severalSigns.
	long string
	// marks are the signs that start a comment.
	marks string
	// keepMarked reads a line such as "#go,#rust" as a row, not as a comment.
	keepMarked bool
	// tuples keeps a name such as (0, 1) in one field.
	tuples bool
}

// scanner splits lines into rows.
type scanner struct {
	*dialect
	// line returns the next line and its number, or 0 at the end.
	line func() (string, int)
	// comments counts the comment lines passed.
	comments int
}

// over returns a scanner for text that starts at a line.
func (d *dialect) over(text string, first int) *scanner {
	number := first - 1
	s := scanner{dialect: d}
	s.line = func() (line string, _ int) {
		if text == "" {
			return "", 0
		}
		line, text, _ = strings.Cut(text, "\n")
		number++
		return line, number
	}
	return &s
}

// mark tells a certain comment from a line that may be a name such as #go.
func (d *dialect) mark(line string) (comment, marked bool) {
	line = d.skipPadding(line)
	if line == "" || strings.IndexByte(d.marks, line[0]) < 0 || line[0] == '/' && !strings.HasPrefix(line, "//") {
		return false, false
	}
	rest := strings.TrimLeft(line, line[:1])
	comment = rest == "" || rest[0] == ' ' || rest[0] == '\t'
	return comment, !comment
}

// next returns the next row that is neither empty nor a certain comment.
func (s *scanner) next(fields []string) (Row, bool) {
	for {
		line, number := s.line()
		if number == 0 {
			return Row{}, false
		}
		comment, marked := s.mark(line)
		if comment {
			s.comments++
			continue
		}
		row := Row{Line: number, Marked: marked, Fields: fields[:0]}
		row.decoration = isDecoration(line)
		s.split(&row, s.shorten(line))
		row.Width = len(row.Fields)
		for len(row.Fields) > 0 && len(row.Fields) <= maxFields && row.Fields[len(row.Fields)-1] == "" {
			row.Fields = row.Fields[:len(row.Fields)-1]
		}
		if row.unclosed {
			row.Fields = append(row.Fields, `"`)
		}
		if len(row.Fields) > 0 {
			return row, true
		}
	}
}

var decoration = regexp.MustCompile(`^[-=+|: \t,;]*(---|===)[-=+|: \t,;]*$|` +
	`^(\(\d+ rows?( affected)?\)|\[\d+ rows x \d+ columns\]|\d+ rows? (selected|in set)\b[^,;\t]*)[ \t,;]*$|` +
	"^```[a-z]* *$")

func isDecoration(line string) bool {
	// The first tests spare nearly every row the pattern.
	return line != "" && (strings.IndexByte("-=+|", line[0]) >= 0 && line[len(line)-1]-'0' > 9 ||
		line[0] == '`' || strings.Contains(line, " row")) && decoration.MatchString(line)
}

// isDictionary tells {'weight': 1} and {} from a set such as {'tea', 'jam'}.
func isDictionary(text string) bool {
	if text[0] != '{' {
		return false
	}
	text = strings.TrimRight(text, " \t")
	keyed := strings.Contains(text, "':") || strings.Contains(text, `":`)
	return text == "{}" || keyed && strings.HasSuffix(text, "}")
}

// shorten puts one code for each separator of several signs, and lengthen undoes that in a quoted field.
func (d *dialect) shorten(line string) string {
	if d.separator != severalSigns {
		return line
	}
	return strings.ReplaceAll(line, d.long, string(severalSigns))
}

func (d *dialect) lengthen(field string) string {
	if d.separator != severalSigns {
		return field
	}
	return strings.ReplaceAll(field, string(severalSigns), d.long)
}

func (s *scanner) separates(c byte) bool {
	return c == s.separator || s.separator == Blanks && c == '\t'
}

func (d *dialect) skipPadding(text string) string {
	for text != "" && (text[0] == ' ' || text[0] == '\t' && d.separator != '\t') {
		text = text[1:]
	}
	return text
}

func (s *scanner) split(row *Row, line string) {
	for {
		line = s.skipPadding(line)
		if line == "" && s.separator != Blanks && len(row.Fields) > 0 {
			row.Fields = append(row.Fields, "")
		}
		if line == "" || s.separator == Blanks && len(row.Fields) > 0 && s.startsRemark(line) {
			return
		}
		if len(row.Fields) >= 2 && isDictionary(line) {
			row.Attributes = line
			return
		}
		field, rest, quoted := s.quoted(row, line)
		if !quoted {
			end := 0
			if s.tuples && line[0] == '(' {
				end = strings.IndexByte(line, ')') + 1
			}
			for end < len(line) && !s.separates(line[end]) {
				end++
			}
			field = s.trim(line[:end], end == len(line))
			rest = line[end:]
		} else if textfile.IsMissing(field) {
			row.literal = append(row.literal, len(row.Fields))
		}
		row.Fields = append(row.Fields, field)
		if rest == "" || row.unclosed || len(row.Fields) > maxFields {
			return
		}
		line = rest[1:]
	}
}

// startsRemark finds the "# remark" that may end a row.
func (s *scanner) startsRemark(text string) bool {
	return strings.HasPrefix(text, "# ") && strings.Contains(s.marks, "#")
}

func (s *scanner) trim(field string, last bool) string {
	if last && s.separator != Blanks {
		// Only after a number, since a name may hold " # ".
		if at := strings.Index(field, " # "); at > 0 && s.startsRemark(field[at+1:]) && IsNumber(field[:at]) {
			field = field[:at]
		}
	}
	if field != "" && field[0]-'!' < 94 && field[len(field)-1]-'!' < 94 {
		return field
	}
	return strings.TrimFunc(field, func(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' })
}

// quoted reads a field in quotes, taking more lines if it must. A field such as
// `"Al" Smith` only starts with a quote, and is left to be read as it stands.
func (s *scanner) quoted(row *Row, text string) (field, rest string, ok bool) {
	if text[0] != '"' {
		return "", "", false
	}
	for at, lines := 1, 1; ; {
		next := strings.IndexByte(text[at:], '"')
		if next < 0 {
			if s.separator == Blanks || row.Marked && !s.keepMarked {
				return "", "", false
			}
			more, number := s.line()
			lines++
			if number == 0 || lines > maxFieldLines {
				row.unclosed = true
				return "", "", true
			}
			at = len(text)
			text += "\n" + s.shorten(more)
			continue
		}
		at += next + 1
		if strings.HasPrefix(text[at:], `"`) {
			at++
			continue
		}
		rest = text[at:]
		if s.separator != Blanks {
			rest = s.skipPadding(rest)
		}
		if rest == "" || s.separates(rest[0]) {
			return s.lengthen(strings.ReplaceAll(text[1:at-1], `""`, `"`)), rest, true
		}
		row.unclosed = lines > 1
		return "", "", row.unclosed
	}
}
