package strictjson

import (
	"bytes"
	"encoding/json"
)

// Marshal writes a struct with one line for each of its keys and for each entry
// directly under them, which reads and compares better than full indentation.
func Marshal(value any) ([]byte, error) {
	var compact bytes.Buffer
	encoder := json.NewEncoder(&compact)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		return nil, err
	}
	const brokenDepth = 2
	var out []byte
	depth, quoted, escaped := 0, false, false
	breakLine := func(indent int) { out = append(append(out, '\n'), bytes.Repeat([]byte("  "), indent)...) }
	for _, c := range compact.Bytes() {
		switch {
		case quoted:
			quoted, escaped = escaped || c != '"', !escaped && c == '\\'
			out = append(out, c)
		case c == '{' || c == '[':
			out = append(out, c)
			if depth++; depth <= brokenDepth {
				breakLine(depth)
			}
		case c == '}' || c == ']':
			if depth--; depth < brokenDepth {
				out = bytes.TrimRight(out, " \n")
				breakLine(depth)
			}
			out = append(out, c)
		case c == ',' && depth <= brokenDepth:
			out = append(out, c)
			breakLine(depth)
		case c == ',' || c == ':':
			out = append(out, c, ' ')
		default:
			quoted = c == '"'
			out = append(out, c)
		}
	}
	return out, nil
}
