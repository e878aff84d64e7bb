package textfile

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"
)

const (
	// MaxLine is the most bytes in one line.
	MaxLine = 64 << 20
	// MaxWhole is the most bytes in a file that is read whole.
	MaxWhole = 64 << 20
	// MaxRows is the most rows in a list of nodes or seeds. Twitter's graph has 42 million nodes.
	MaxRows = 50_000_000

	// bytesPerLineByte covers the buffer of a long line or a whole file, which doubles, and its copies.
	bytesPerLineByte = 8

	firstChunkSize = 16 << 10
	chunkSize      = 1 << 20
)

// Chunk is a run of whole lines.
type Chunk struct {
	Text []byte
	// Line is the number of the first line, and Lines how many there are.
	Line, Lines int
}

type lines struct {
	// rest is the text in hand, and line the number of the line before it.
	rest string
	line int
	// unread holds chunks that were handed out and came back.
	unread []Chunk
	// carry is the start of a line whose end has not been read.
	carry, buffer []byte
	nextLine      int
	ended         bool
	err           error
}

// Err returns the failure that ended the text early, if any.
func (f *File) Err() error { return f.err }

// Line returns the next line, without its end, and its number, which is 0 after
// the last. The text is part of a large buffer: clone what is kept.
func (f *File) Line() (text string, number int) {
	if f.rest == "" {
		chunk, ok := f.Chunk(f.buffer)
		if !ok {
			return "", 0
		}
		f.rest = string(chunk.Text)
		f.line = chunk.Line - 1
		f.buffer = chunk.Text
	}
	text, f.rest, _ = strings.Cut(f.rest, "\n")
	f.line++
	return text, f.line
}

// Peek returns the coming lines, at least size bytes of them if there are so
// many, with the number of the first and whether they reach the end.
func (f *File) Peek(size int) (text string, line int, complete bool) {
	for len(f.rest) < size {
		chunk, ok := f.read(f.buffer)
		if !ok {
			break
		}
		f.rest += string(chunk.Text)
		f.buffer = chunk.Text
	}
	return f.rest, f.line + 1, f.ended
}

// Whole returns all the remaining text, if the memory limit has room to decode it as JSON.
func (f *File) Whole() ([]byte, error) {
	const bytesPerValue = 200 // Measured on a list of empty items, which is the worst case.
	return f.whole(bytesPerValue)
}

// WholeText is Whole for a reader that decodes one value at a time.
func (f *File) WholeText() ([]byte, error) { return f.whole(0) }

func (f *File) whole(bytesPerValue int) ([]byte, error) {
	var text []byte
	values := 0
	for chunk, ok := f.Chunk(f.buffer); ok; chunk, ok = f.Chunk(chunk.Text) {
		size := len(text) + len(chunk.Text)
		if size > MaxWhole {
			return nil, f.Errorf(0, "the file is over the limit of %d MiB for its kind; check that it is the right one", MaxWhole>>20)
		}
		values += bytes.Count(chunk.Text, []byte(",")) + bytes.Count(chunk.Text, []byte("{"))
		need := float64(size)*bytesPerLineByte + float64(values)*float64(bytesPerValue) + f.reserve()
		if err := f.Limit().Check("reading it", need, "check that it is the right file"); err != nil {
			return nil, f.Errorf(0, "%w", err)
		}
		text = append(text, chunk.Text...)
	}
	return text, f.err
}

// reserve returns the memory that a text which is held whole must leave to the program. Such a text is copied
// at a stroke, too fast for the collector, so a small limit must leave more than its usual overhead.
func (f *File) reserve() float64 {
	const program, largestShare = 40e6, 0.7
	return min(program, largestShare*float64(f.Limit()))
}

// Read implements io.Reader.
func (f *File) Read(buffer []byte) (int, error) {
	if text, _, _ := f.Peek(1); text == "" {
		if f.err != nil {
			return 0, f.err
		}
		return 0, io.EOF
	}
	n := copy(buffer, f.rest)
	f.rest = f.rest[n:]
	return n, nil
}

// Chunk returns the next lines, in buffer if it has room.
func (f *File) Chunk(buffer []byte) (chunk Chunk, ok bool) {
	switch {
	case f.rest != "":
		chunk = Chunk{append(buffer[:0], f.rest...), f.line + 1, strings.Count(f.rest, "\n")}
		f.rest = ""
	case len(f.unread) > 0:
		chunk = f.unread[0]
		f.unread = f.unread[1:]
	default:
		return f.read(buffer)
	}
	return chunk, true
}

// Unread gives a chunk back, to be read again by Line.
func (f *File) Unread(chunk Chunk) {
	f.unread = append(f.unread, chunk)
	slices.SortFunc(f.unread, func(a, b Chunk) int { return a.Line - b.Line })
}

func (f *File) read(buffer []byte) (Chunk, bool) {
	if f.ended {
		return Chunk{}, false
	}
	text, err := f.readLines(buffer)
	if err == nil {
		text, err = f.toUTF8(toLineFeeds(text))
	}
	if err != nil {
		f.ended = true
		f.err = err
		return Chunk{}, false
	}
	chunk := Chunk{text, f.nextLine, bytes.Count(text, []byte{'\n'})}
	f.nextLine += chunk.Lines
	return chunk, len(text) > 0
}

func (f *File) readLines(buffer []byte) ([]byte, error) {
	size := chunkSize
	if f.nextLine == 1 {
		size = firstChunkSize
	}
	text := append(buffer[:0], f.carry...)
	longest := int(min((float64(f.Limit())-f.reserve())/bytesPerLineByte, MaxLine))
	for ; ; size = max(size+1, min(2*size, longest+1)) {
		text = slices.Grow(text, max(0, size-len(text)))
		for len(text) < size {
			n, err := f.text.Read(text[len(text):size])
			text = text[:len(text)+n]
			if errors.Is(err, io.EOF) {
				f.ended = true
				return endLastLine(text), nil
			} else if err != nil {
				return nil, f.readError(err)
			}
		}
		// A carriage return at the very end may be half of a pair.
		if end := bytes.LastIndexAny(text[:len(text)-1], "\r\n") + 1; end > 0 {
			if text[end] == '\n' {
				end++
			}
			f.carry = append(f.carry[:0], text[end:]...)
			return text[:end], nil
		}
		if len(text) >= MaxLine {
			return nil, f.Errorf(f.nextLine, "the line is over the limit of %d MiB; break it into lines", MaxLine>>20)
		}
		if len(text) > longest { // Its end is not in sight, so the estimate is for twice as much.
			return nil, f.Limit().Check("a line of "+f.Name(), 2*float64(len(text))*bytesPerLineByte+f.reserve(), "break it into lines")
		}
	}
}

func endLastLine(text []byte) []byte {
	text = bytes.TrimSuffix(text, []byte{0x1a}) // DOS marks the end of a file so.
	if len(text) > 0 && text[len(text)-1] != '\n' {
		text = append(text, '\n')
	}
	return text
}

// toLineFeeds replaces CRLF and bare CR, in place.
func toLineFeeds(text []byte) []byte {
	kept := bytes.IndexByte(text, '\r')
	if kept < 0 {
		return text
	}
	for i := kept; i < len(text); i++ {
		c := text[i]
		if c == '\r' {
			c = '\n'
			if i+1 < len(text) && text[i+1] == '\n' {
				i++
			}
		}
		text[kept] = c
		kept++
	}
	return text[:kept]
}
