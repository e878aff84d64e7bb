package delimited

import (
	"encoding/json"
	"regexp"
	"strconv"
	"strings"

	"github.com/welmax/welmax/internal/format/textfile"
)

// wrapped matches the calls in which Python and R print a list, and a number of NumPy's.
var wrapped = regexp.MustCompile(`^(?:c|list|set|frozenset|array|np\.\w+)\((.*)\)$`)

// Literal is one value as Python, JSON or R writes it.
type Literal struct {
	// Text is the value without its quotes.
	Text   string
	Quoted bool
}

// ParseList reads a list, tuple or set as Python, NumPy, JSON, R or PostgreSQL writes it.
func ParseList(cell string) (values []Literal, isList bool) {
	if strings.HasSuffix(cell, ")") {
		if call := wrapped.FindStringSubmatch(cell); call != nil {
			cell = call[1]
			if !isBracketed(cell) {
				cell = "(" + cell + ")"
			}
		}
	}
	if !isBracketed(cell) {
		return nil, false
	}
	if entries, _ := ParseDictionary(cell); len(entries) > 0 {
		return nil, false
	}
	inner := cell[1 : len(cell)-1]
	parts, balanced := splitOutside(inner, ",")
	// NumPy puts only spaces between values.
	if len(parts) == 1 && !strings.HasSuffix(inner, ",") &&
		(strings.ContainsAny(inner, `'"`) || All(strings.Fields(inner), IsNumber)) {
		parts, balanced = splitOutside(inner, " \n")
	}
	for _, part := range parts {
		value := parseLiteral(part)
		if !value.Quoted && (isBracketed(value.Text) || value.Text == "...") {
			return nil, false // It is nested, or was cut short in printing.
		}
		values = append(values, value)
	}
	return values, balanced
}

// ParseDictionary reads a Python or JSON dictionary as its keys and values in turn.
func ParseDictionary(text string) (entries []Literal, isDictionary bool) {
	text = strings.TrimSpace(text)
	if !isBracketed(text) || text[0] != '{' {
		return nil, false
	}
	parts, balanced := splitOutside(text[1:len(text)-1], ",")
	for _, part := range parts {
		halves, _ := splitOutside(part, ":")
		if len(halves) != 2 {
			return nil, false
		}
		entries = append(entries, parseLiteral(halves[0]), parseLiteral(halves[1]))
	}
	return entries, balanced
}

func isBracketed(text string) bool {
	if len(text) < 2 {
		return false
	}
	kind := strings.IndexByte("[({", text[0])
	return kind >= 0 && text[len(text)-1] == "])}"[kind]
}

// splitOutside splits a text at the signs that are outside quotes and brackets,
// and drops empty parts.
func splitOutside(text, signs string) (parts []string, balanced bool) {
	var quote byte
	depth, start := 0, 0
	take := func(end int) {
		if part := strings.TrimSpace(text[start:end]); part != "" {
			parts = append(parts, part)
		}
		start = end + 1
	}
	for at := 0; at < len(text) && depth >= 0; at++ {
		switch c := text[at]; {
		case quote != 0 && c == '\\':
			at++
		case quote != 0:
			if c == quote {
				quote = 0
			}
		case (c == '\'' || c == '"') && (at == 0 || strings.IndexByte(" \n,:[({", text[at-1]) >= 0):
			quote = c // Elsewhere it is an apostrophe.
		case c == '[' || c == '(' || c == '{':
			depth++
		case c == ']' || c == ')' || c == '}':
			depth--
		case depth == 0 && strings.IndexByte(signs, c) >= 0:
			take(at)
		}
	}
	take(len(text))
	return parts, quote == 0 && depth == 0
}

func parseLiteral(text string) Literal {
	if strings.HasPrefix(text, "np.") {
		if call := wrapped.FindStringSubmatch(text); call != nil {
			text = call[1]
		}
	}
	if len(text) < 2 || text[0] != '\'' && text[0] != '"' || text[len(text)-1] != text[0] {
		return Literal{Text: text}
	}
	inner := text[1 : len(text)-1]
	if !strings.Contains(inner, `\`) {
		return Literal{inner, true}
	}
	var decoded string
	if json.Unmarshal([]byte(text), &decoded) == nil {
		return Literal{decoded, true}
	}
	return Literal{unescapePython(inner, text[0]), true}
}

func unescapePython(text string, quote byte) string {
	var decoded strings.Builder
	for text != "" {
		character, _, rest, err := strconv.UnquoteChar(text, quote)
		if err != nil {
			return decoded.String() + text
		}
		decoded.WriteRune(character)
		text = rest
	}
	return decoded.String()
}

// StartsWithList reports whether a text's first line is a flat list in square brackets.
func StartsWithList(file *textfile.File) bool {
	head, _, _ := file.Peek(1)
	return startsWithList(head)
}

func startsWithList(head string) bool {
	line, rest, _ := strings.Cut(head, "\n")
	values, isList := ParseList(strings.TrimSpace(line))
	return isList && len(values) > 0 && line[0] == '[' && strings.HasPrefix(rest, "[")
}
