package xlsx

import (
	"encoding/xml"
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/welmax/welmax/internal/format/textfile"
)

const (
	maxDepth = 64
	// perParsedByte is the memory that a byte of a row takes while it is parsed.
	perParsedByte = 16
)

// element is an XML element that has just closed. It lasts until the next one does.
type element struct {
	name, parent string
	attributes   []xml.Attr
	// text is the element's content, if it has no children.
	text []byte
}

func (e *element) attribute(name string) string {
	for _, attribute := range e.attributes {
		if attribute.Name.Local == name {
			return attribute.Value
		}
	}
	return ""
}

func (e *element) isSet(name string) bool {
	return e.attribute(name) == "1" || e.attribute(name) == "true"
}

// isShownText reports whether the element holds a run of a string, rather than a guide to its pronunciation.
func (e *element) isShownText() bool { return e.name == "t" && e.parent != "rPh" }

// walk calls visit as each element of a part closes. A part that is absent has
// no elements. It refuses XML that is nested too deep or has too long a row.
func (b *book) walk(part string, visit func(*element) error) error {
	member := b.parts[strings.ToLower(part)]
	if member == nil {
		return nil
	}
	content, err := member.Open()
	if err != nil {
		return err
	}
	defer func() { _ = content.Close() }() // It was only read.
	maxRow := min(textfile.MaxLine, int64(b.file.Limit)/perParsedByte)
	bounded := &io.LimitedReader{R: content, N: maxRow}
	decoder := xml.NewDecoder(bounded)
	decoder.CharsetReader = func(_ string, text io.Reader) (io.Reader, error) { return text, nil }
	open := []xml.StartElement{{}}
	var e element
	for {
		token, err := decoder.RawToken()
		switch {
		case bounded.N == 0:
			return refuse("a row of the workbook is over the limit for a line, " +
				"or would pass the memory limit; check that it is the right file")
		case errors.Is(err, io.EOF) && len(open) == 1:
			return nil
		case err != nil:
			return err
		}
		switch token := token.(type) {
		case xml.StartElement:
			if len(open) > maxDepth {
				return refuse("the workbook's XML is nested more than %d deep, which is the limit; save it again", maxDepth)
			}
			open = append(open, token)
			e.text = e.text[:0]
		case xml.CharData:
			e.text = append(e.text, token...)
		case xml.EndElement:
			last := len(open) - 1
			if last == 0 || open[last].Name != token.Name {
				return errors.New("the tags of its XML do not match")
			}
			e.name, e.parent, e.attributes = token.Name.Local, open[last-1].Name.Local, open[last].Attr
			if err := visit(&e); err != nil {
				return err
			}
			open = open[:last]
			e.text = e.text[:0]
			// A row is worksheet/sheetData/row, and a shared string is sst/si.
			if last <= 2 || last == 3 && e.parent != "si" {
				bounded.N = maxRow
			}
		}
	}
}

var escaped = regexp.MustCompile(`_x[[:xdigit:]]{4}_`)

// unescape restores characters that XML cannot hold, which are written like _x000D_.
func unescape(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return escaped.ReplaceAllStringFunc(text, func(code string) string {
		character, _ := strconv.ParseUint(code[2:6], 16, 16) // The pattern allows only digits.
		return string(rune(character))
	})
}
