// Package charset tells which encoding a text is in, and turns it into UTF-8.
package charset

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const (
	// ByteOrderMark is the mark as UTF-8 writes it.
	ByteOrderMark = "\ufeff"
	// SniffSize is how much of a text shows its encoding.
	SniffSize = 512
)

// wide lists the encodings that a byte-order mark, or else the zero bytes of
// ASCII characters, give away. UTF-32 comes first since it starts like UTF-16.
var wide = []struct {
	name, mark string
	// width is the number of bytes in an ASCII character, and low the one that is not zero.
	width, low int
	encoding   encoding.Encoding
}{
	{"UTF-32LE", "\xff\xfe\x00\x00", 4, 0, utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"UTF-32BE", "\x00\x00\xfe\xff", 4, 3, utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"UTF-16LE", "\xff\xfe", 2, 0, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
	{"UTF-16BE", "\xfe\xff", 2, 1, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
}

// DetectWide returns the form of UTF-16 or UTF-32 that a text starts in, or nil.
func DetectWide(head []byte) (name string, found encoding.Encoding) {
	for _, candidate := range wide {
		if bytes.HasPrefix(head, []byte(candidate.mark)) {
			return candidate.name, candidate.encoding
		}
	}
	for _, candidate := range wide {
		ascii := 0
		for at := 0; at+candidate.width <= len(head); at += candidate.width {
			unit := head[at : at+candidate.width]
			if unit[candidate.low] != 0 && bytes.Count(unit, []byte{0}) == len(unit)-1 {
				ascii++
			}
		}
		if ascii >= 2 && 4*ascii >= len(head)/candidate.width {
			return candidate.name, candidate.encoding
		}
	}
	return "", nil
}

// notWestern matches what other code pages look like in Windows-1252: unassigned
// bytes, rare signs, and words with no ASCII letter.
var notWestern = regexp.MustCompile(`[\x{80}-\x{9f}\x{fffd}‚ƒ†‡ˆ‰˜¤¦¨¬¯¸]|[a-z]Ž|\pL[³¹¿±]\pL|[^\x00-\x7f]{4}`)

// FromWindows1252 decodes a line, and reports whether it then looks like a Western language.
func FromWindows1252(line []byte) (decoded []byte, western bool) {
	decoded, _ = charmap.Windows1252.NewDecoder().Bytes(line) // Every byte decodes.
	return decoded, !notWestern.Match(decoded)
}

// ToUTF8 decodes a whole text whose encoding nobody states. The warning is empty
// unless the encoding was a guess.
func ToUTF8(content []byte) (text []byte, warning string, err error) {
	if name, found := DetectWide(content[:min(len(content), SniffSize)]); found != nil {
		content, err = found.NewDecoder().Bytes(content)
		if err != nil {
			return nil, "", errors.New("the text is not valid " + name + "; save it as UTF-8")
		}
	}
	content = bytes.TrimPrefix(content, []byte(ByteOrderMark))
	if utf8.Valid(content) {
		return content, "", nil
	}
	number := 0
	for line := range bytes.Lines(content) {
		number++
		if utf8.Valid(line) {
			text = append(text, line...)
			continue
		}
		decoded, western := FromWindows1252(line)
		if !western {
			return nil, "", fmt.Errorf("line %d: the text is not UTF-8 and its code page is unclear; save it as UTF-8",
				number)
		}
		if warning == "" {
			warning = fmt.Sprintf("line %d is not UTF-8, so the text was read as windows-1252; "+
				"if that is the wrong encoding, save it as UTF-8", number)
		}
		text = append(text, decoded...)
	}
	return text, warning, nil
}
