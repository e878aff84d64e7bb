// Package escape makes a user's text safe for a spreadsheet, a terminal or a page.
package escape

import (
	"html"
	"strconv"
	"strings"
	"unicode"
)

// Formula keeps a spreadsheet from running text as a formula, by putting an
// apostrophe before it. Text that already looks escaped gets one more, so that
// UndoFormula restores every text exactly.
func Formula(text string) string {
	if formulaLike(text) {
		return "'" + text
	}
	return text
}

// UndoFormula is the inverse of Formula. It leaves other apostrophes alone.
func UndoFormula(field string) string {
	if strings.HasPrefix(field, "'") && formulaLike(field) {
		return field[1:]
	}
	return field
}

// CSVField escapes a formula, and quotes what encoding/csv would not: other readers' separators,
// comment marks and outer spaces.
func CSVField(text string) string {
	text = Formula(text)
	if strings.ContainsAny(text, ",;|\t\r\n\"") || strings.IndexAny(text, "#%") == 0 || text != strings.TrimSpace(text) {
		return `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	return text
}

func formulaLike(text string) bool {
	text = strings.TrimLeft(text, "'")
	return strings.IndexAny(text, "\t\r\n") == 0 ||
		strings.IndexAny(strings.TrimLeftFunc(text, unicode.IsSpace), "=+-@＝＋－＠") == 0
}

// OneLine spells out the characters that would break a line, reorder it or
// command a terminal, and replaces invalid UTF-8.
func OneLine(text string) string {
	var out strings.Builder
	for _, r := range text {
		if unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control) || r == 0xFFFE || r == 0xFFFF {
			out.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}

// HTML returns text as one line of HTML that holds no markup.
func HTML(text string) string { return html.EscapeString(OneLine(text)) }
