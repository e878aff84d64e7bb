package graphfile

import (
	"html"
	"regexp"
	"strings"
	"unicode"

	"github.com/welmax/welmax/internal/format/textfile"
)

// maxStringLines keeps a stray quote from swallowing a file.
const maxStringLines = 1000

// gmlScanner walks GML's nested lists of keys and values.
type gmlScanner struct {
	file  *textfile.File
	rest  string
	line  int
	depth int
}

// gmlToken is a bracket, a word or a string. At the end it is the zero value.
type gmlToken struct {
	text   string
	quoted bool
}

func (s *gmlScanner) nextLine() bool {
	text, number := s.file.Line()
	if number > 0 {
		s.rest = text
		s.line = number
	}
	return number > 0
}

func (s *gmlScanner) next() (gmlToken, error) {
	for {
		s.rest = strings.TrimLeftFunc(s.rest, unicode.IsSpace)
		if s.rest != "" && s.rest[0] != '#' {
			break
		}
		if !s.nextLine() {
			return gmlToken{}, s.file.Err()
		}
	}
	if s.rest[0] == '"' {
		return s.readString()
	}
	end := strings.IndexAny(s.rest, " \t[]\"")
	if end < 0 {
		end = len(s.rest)
	}
	word := s.rest[:max(end, 1)]
	s.rest = s.rest[len(word):]
	return gmlToken{text: word}, nil
}

// entity needs its semicolon, so that "?a=1&copy=2" stays as it is.
var entity = regexp.MustCompile(`&#?\w+;`)

func (s *gmlScanner) readString() (gmlToken, error) {
	var lines []string
	start := s.line
	s.rest = s.rest[1:]
	for len(lines) < maxStringLines {
		text, rest, closed := strings.Cut(s.rest, `"`)
		lines = append(lines, text)
		if closed {
			s.rest = rest
			return gmlToken{entity.ReplaceAllStringFunc(strings.Join(lines, "\n"), html.UnescapeString), true}, nil
		}
		if !s.nextLine() {
			break
		}
	}
	return gmlToken{}, s.file.Errorf(start, "a quote is opened and not closed; close it, and write &quot; "+
		"for a quote inside a string")
}

// list walks the entries of a list up to its closing bracket, or those of the
// file. It calls value for a plain entry, and nested, which must walk it, for a list.
func (s *gmlScanner) list(value func(key, text string), nested func(key string) error) error {
	s.depth++
	if s.depth > maxDepth {
		return s.file.Errorf(s.line, "lists are nested more than %d deep, which is the limit; flatten them", maxDepth)
	}
	defer func() { s.depth-- }()
	closing := gmlToken{text: "]"}
	if s.depth == 1 {
		closing = gmlToken{}
	}
	for {
		key, err := s.next()
		if err != nil || key == closing {
			return err
		}
		entry, err := s.next()
		switch {
		case err != nil:
			return err
		case entry == gmlToken{} && s.depth > 1:
			return s.file.Errorf(s.line, "the file ends inside a list, as after an interrupted download; "+
				"download or copy it again")
		case key.quoted || key.text == "[" || key.text == "]" || entry == gmlToken{} || entry == gmlToken{text: "]"}:
			return s.file.Errorf(s.line, "%.40q is not a key with a value; "+
				"look for a missing or extra bracket or quote", key.text)
		case entry == gmlToken{text: "["}:
			if err := nested(strings.ToLower(key.text)); err != nil {
				return err
			}
		default:
			value(strings.ToLower(key.text), entry.text)
		}
	}
}

// skip walks a list and keeps nothing.
func (s *gmlScanner) skip(string) error { return s.list(func(string, string) {}, s.skip) }
