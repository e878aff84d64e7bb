package textfile

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const (
	byteOrderMark = "\ufeff"
	encodingCure  = "name its encoding with --encoding, such as windows-1250, windows-1251, macintosh or shift_jis, or save it as UTF-8"
)

// wide lists the encodings that a byte-order mark, or else the zero bytes of
// ASCII characters, give away. UTF-32 comes first since it starts like UTF-16.
var wide = []struct {
	name, mark string
	width, low int
	encoding   encoding.Encoding
}{
	{"UTF-32LE", "\xff\xfe\x00\x00", 4, 0, utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"UTF-32BE", "\x00\x00\xfe\xff", 4, 3, utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"UTF-16LE", "\xff\xfe", 2, 0, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
	{"UTF-16BE", "\xfe\xff", 2, 1, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
}

var xmlEncoding = regexp.MustCompile(`^<\?xml[^>]*encoding=["']([\w-]+)["']`)

// CheckEncoding reports whether name is empty or a known encoding.
func CheckEncoding(name string) error {
	if name != "" && lookUp(name) == nil {
		return fmt.Errorf("unknown encoding %q; use a name such as utf-8, utf-16le, windows-1252, macintosh or shift_jis", name)
	}
	return nil
}

func lookUp(name string) encoding.Encoding {
	name = strings.NewReplacer("latin-", "latin", "mac-roman", "mac", "macroman", "mac", "mac_roman", "mac").Replace(strings.ToLower(name))
	if found, err := htmlindex.Get(name); err == nil {
		return found
	}
	found, _ := ianaindex.IANA.Encoding(name) // It is nil after an error.
	return found
}

// decode sets up the text. What the file marks outranks the stated encoding.
func (f *File) decode(stated string) error {
	if err := CheckEncoding(stated); err != nil {
		return err
	}
	source, err := f.decompress()
	if err != nil {
		return err
	}
	f.text = source
	head, _ := source.Peek(min(sniffSize, source.Buffered())) // It is already buffered.
	name, found := detectWide(head)
	if declared := xmlEncoding.FindSubmatch(head); declared != nil && stated == "" && !bytes.HasPrefix(bytes.ToLower(declared[1]), []byte("utf")) {
		stated = string(declared[1])
	}
	if bytes.HasPrefix(head, []byte(byteOrderMark)) {
		stated = "utf-8"
	}
	if found == nil && stated != "" {
		name, found = stated, lookUp(stated)
	}
	f.stated = found != nil
	if found != nil && found != unicode.UTF8 {
		f.encoding, f.text = name, found.NewDecoder().Reader(source)
		f.Notef("the text is in %s", name)
	}
	return nil
}

func detectWide(head []byte) (string, encoding.Encoding) {
	for _, candidate := range wide {
		if bytes.HasPrefix(head, []byte(candidate.mark)) {
			return candidate.name, candidate.encoding
		}
	}
	for _, candidate := range wide {
		ascii := 0
		for at := 0; at+candidate.width <= len(head); at += candidate.width {
			if unit := head[at : at+candidate.width]; unit[candidate.low] != 0 && bytes.Count(unit, []byte{0}) == len(unit)-1 {
				ascii++
			}
		}
		if ascii >= 2 && 4*ascii >= len(head)/candidate.width {
			return candidate.name, candidate.encoding
		}
	}
	return "", nil
}

// toUTF8 checks whole lines, and takes those that are not UTF-8 for
// Windows-1252 if they then look like a Western language.
func (f *File) toUTF8(text []byte) ([]byte, error) {
	lineOf := func(at int) int { return f.nextLine + bytes.Count(text[:at], []byte{'\n'}) }
	if at := bytes.IndexByte(text, 0); at >= 0 {
		return nil, f.Errorf(lineOf(at), "the file holds zero bytes, so it is binary or damaged; export it again as text")
	}
	if f.encoding != "" {
		if at := bytes.IndexRune(text, utf8.RuneError); at >= 0 {
			return nil, f.Errorf(lineOf(at), "the text is not valid %s; %s", f.encoding, encodingCure)
		}
	}
	// Files that were joined keep their marks in the middle.
	if bytes.Contains(text, []byte(byteOrderMark)) {
		text = bytes.ReplaceAll(bytes.TrimPrefix(text, []byte(byteOrderMark)), []byte("\n"+byteOrderMark), []byte("\n"))
	}
	if utf8.Valid(text) {
		return text, nil
	}
	var decoded []byte
	number := f.nextLine
	for line := range bytes.Lines(text) {
		if !utf8.Valid(line) {
			line, _ = charmap.Windows1252.NewDecoder().Bytes(line) // Every byte decodes.
			if f.stated || notWestern.Match(line) {
				return nil, f.Errorf(number, "the text is not UTF-8 and its code page is unclear; %s", encodingCure)
			}
			if !f.guessed {
				f.guessed = true
				f.Warnf("the text is not UTF-8, so it was read as windows-1252, which makes line %d %.60q; if that is wrong, %s",
					number, bytes.TrimSpace(line), encodingCure)
			}
		}
		decoded = append(decoded, line...)
		number++
	}
	return decoded, nil
}

// notWestern matches what other code pages look like in Windows-1252: unassigned
// bytes, rare signs, and words with no ASCII letter.
var notWestern = regexp.MustCompile(`[\x{80}-\x{9f}\x{fffd}‚ƒ†‡ˆ‰˜¤¦¨¬¯¸]|[a-z]Ž|\pL[³¹¿±]\pL|[^\x00-\x7f]{4}`)
