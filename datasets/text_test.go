package datasets

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/welmax/welmax/internal/format/textfile"
)

const (
	cleanText = "from,to\nZoë,a\na,b\n"
	// bzipped is cleanText. Go has no bzip2 writer.
	bzipped = "\x42\x5a\x68\x39\x31\x41\x59\x26\x53\x59\x9e\x67\x79\x30\x00\x00\x05\x53\x94\x00\x10\x00\x04\x00\x10\x31\x02\x94\x00\x00\x08\x08\x00\x20\x00\x31\x03\x40\xd0\x21\xa4\xd9\x26\xd4\x65\x97\x5d\x28\x00\x9b\xd6\xbc\xbe\x2e\xe4\x8a\x70\xa1\x21\x3c\xce\xf2\x60"
)

func gzipped(text string) string {
	var packed bytes.Buffer
	writer := gzip.NewWriter(&packed)
	must(io.WriteString(writer, text))
	must(0, writer.Close())
	return packed.String()
}

var zstdEncoder = must(zstd.NewWriter(nil, zstd.WithEncoderConcurrency(1)))

func zstdPacked(text string) string { return string(zstdEncoder.EncodeAll([]byte(text), nil)) }

// disguises change a text's bytes but not its meaning.
var disguises = []func(string) string{
	func(text string) string { return text },
	func(text string) string { return "\ufeff" + text },
	func(text string) string { return strings.ReplaceAll(text, "\n", "\r\n") },
	func(text string) string { return strings.ReplaceAll(text, "\n", "\r") },
	func(text string) string { return strings.TrimSuffix(text, "\n") },
	func(text string) string {
		return must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text))
	},
	func(text string) string {
		return must(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(text))
	},
	func(text string) string {
		return must(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM).NewEncoder().String(text))
	},
	gzipped,
	func(text string) string { return gzipped(text[:len(text)/2]) + gzipped(text[len(text)/2:]) },
	func(text string) string { return gzipped(gzipped(text)) },
	zstdPacked,
}

func piped(content string) TextOptions { return TextOptions{Stdin: strings.NewReader(content)} }

func TestDisguisedTextGivesTheSameGraphAndItsOwnChecksum(t *testing.T) {
	contents := []string{bzipped}
	for _, disguise := range disguises {
		contents = append(contents, disguise(cleanText))
	}
	for _, content := range contents {
		g, err := ReadGraph(t.Context(), "-", &GraphOptions{Text: piped(content)})
		if info := g.Info(); err != nil || arcsOf(g) != "Zoë>a a>b" || len(info.Warnings) > 0 || info.Checksum != fmt.Sprintf("%x", sha256.Sum256([]byte(content))) {
			t.Errorf("%q: got %+v, %v", content, info, err)
		}
	}
}

func TestEveryTruncatedArchiveIsRefused(t *testing.T) {
	for _, archive := range []string{gzipped(cleanText), zstdPacked(cleanText), bzipped} {
		for length := range len(archive) {
			if g, err := ReadGraph(t.Context(), "-", &GraphOptions{Text: piped(archive[:length])}); err == nil || g != nil {
				t.Errorf("%q was read", archive[:length])
			}
		}
	}
	lines, _ := longList("%s %s\n")
	for _, archive := range []string{gzipped(strings.Join(lines, "")), zstdPacked(strings.Join(lines, ""))} {
		path := fileOf(t, archive[:len(archive)-3])
		wantError(t, failure(Graph(path)), "truncated")
		wantError(t, failure(ReadChoices(t.Context(), path, &ChoiceOptions{Format: "baskets"})), "truncated")
	}
}

func TestLineLimit(t *testing.T) {
	if testing.Short() {
		t.Skip("reads 64 MiB")
	}
	wantError(t, failure(ReadGraph(t.Context(), "-", &GraphOptions{Text: piped("1 2\n" + strings.Repeat("x", textfile.MaxLine+2))})), "line 2: the line is over the limit")
}
