package textfile

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"

	"github.com/welmax/welmax/internal/base/charset"
)

const encodingCure = "name its encoding with --encoding, such as windows-1250, windows-1251, macintosh or shift_jis, " +
	"or save it as UTF-8"

// aliases spells the names that Python and R have for encodings as the standards do.
var aliases = strings.NewReplacer("latin-", "latin", "mac-roman", "mac", "macroman", "mac", "mac_roman", "mac", "-sig", "")

var xmlEncoding = regexp.MustCompile(`^<\?xml[^>]*encoding=["']([\w-]+)["']`)

// CheckEncoding reports whether name is empty or a known encoding.
func CheckEncoding(name string) error {
	if name != "" && lookUp(name) == nil {
		return fmt.Errorf("unknown encoding %q; use a name such as utf-8, utf-16le, windows-1252, "+
			"macintosh or shift_jis", name)
	}
	return nil
}

func lookUp(name string) encoding.Encoding {
	name = aliases.Replace(strings.ToLower(name))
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
	source, err := f.unpack()
	if err != nil {
		return err
	}
	f.text = source
	if f.converted {
		return nil
	}
	head, _ := source.Peek(min(charset.SniffSize, source.Buffered())) // It is already buffered.
	name, found := charset.DetectWide(head)
	declared := xmlEncoding.FindSubmatch(head)
	if declared != nil && stated == "" && !bytes.HasPrefix(bytes.ToLower(declared[1]), []byte("utf")) {
		stated = string(declared[1])
	}
	if bytes.HasPrefix(head, []byte(charset.ByteOrderMark)) {
		stated = "utf-8"
	}
	if found == nil && stated != "" {
		name = stated
		found = lookUp(stated)
	}
	f.stated = found != nil
	if found != nil && found != unicode.UTF8 {
		f.encoding = name
		f.text = found.NewDecoder().Reader(source)
		f.Notef("the text is in %s", name)
	}
	return nil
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
	if bytes.Contains(text, []byte(charset.ByteOrderMark)) {
		text = bytes.TrimPrefix(text, []byte(charset.ByteOrderMark))
		text = bytes.ReplaceAll(text, []byte("\n"+charset.ByteOrderMark), []byte("\n"))
	}
	if utf8.Valid(text) {
		return text, nil
	}
	var decoded []byte
	number := f.nextLine
	for line := range bytes.Lines(text) {
		if !utf8.Valid(line) {
			var western bool
			line, western = charset.FromWindows1252(line)
			if f.stated || !western {
				return nil, f.Errorf(number, "the text is not UTF-8 and its code page is unclear; %s", encodingCure)
			}
			if !f.guessed {
				f.guessed = true
				f.Warnf("the text is not UTF-8, so it was read as windows-1252, which makes line %d %.60q; "+
					"if that is wrong, %s",
					number, bytes.TrimSpace(line), encodingCure)
			}
		}
		decoded = append(decoded, line...)
		number++
	}
	return decoded, nil
}
