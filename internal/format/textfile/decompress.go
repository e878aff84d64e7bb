package textfile

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"io"
	"regexp"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

const (
	// mostLayers allows for a file that was compressed again on its way.
	mostLayers = 3
	sniffSize  = 512
	// mostWindow covers zstd --long at its default.
	mostWindow = 128 << 20
)

var bzip2Magic = regexp.MustCompile(`^BZh[1-9](1AY&SY|\x17rE8P)`)

// decompress returns the bytes under any layers of compression.
func (f *File) decompress() (*bufio.Reader, error) {
	var source io.Reader = f.raw
	for range mostLayers + 1 {
		buffered := bufio.NewReaderSize(source, 16<<10)
		head, err := buffered.Peek(sniffSize)
		if err != nil && !errors.Is(err, io.EOF) {
			return nil, f.readError(err)
		}
		var method string
		switch err = nil; {
		case bytes.HasPrefix(head, []byte("\x1f\x8b")):
			method = "gzip"
			source, err = gzip.NewReader(buffered)
		case bzip2Magic.Match(head):
			method, source = "bzip2", bzip2.NewReader(buffered)
		case bytes.HasPrefix(head, []byte("\x28\xb5\x2f\xfd")), bytes.HasPrefix(head, []byte("\x50\x2a\x4d\x18")):
			method = "zstd"
			source, err = f.zstd(buffered)
		default:
			return buffered, f.refuseContainer(head)
		}
		if err != nil {
			return nil, f.readError(err)
		}
		f.Notef("the file is compressed with %s", method)
	}
	return nil, f.Errorf(0, "the file is compressed more than %d times over; unpack it first", mostLayers)
}

func (f *File) zstd(source io.Reader) (io.Reader, error) {
	decoder, err := zstd.NewReader(source, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(mostWindow))
	if err == nil {
		f.closers = append(f.closers, decoder.Close)
	}
	return decoder, err
}

func (f *File) readError(err error) error {
	switch {
	case f.raw.ctx.Err() != nil:
		return f.raw.ctx.Err()
	case errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, io.EOF):
		return f.Errorf(0, "the archive is truncated, as after an interrupted download; download or copy it again")
	}
	return f.Errorf(0, "the file is damaged or cannot be read (%w); download or copy it again", err)
}
