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

	"github.com/welmax/welmax/internal/base/charset"
	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/progress"
)

const (
	// maxLayers allows for a file that was compressed again on its way.
	maxLayers = 3
	// maxWindow covers zstd --long at its default.
	maxWindow = 128 << 20
)

var bzip2Magic = regexp.MustCompile(`^BZh[1-9](1AY&SY|\x17rE8P)`)

// unpack returns the bytes under any layers of compression and archives.
func (f *File) unpack() (*bufio.Reader, error) {
	var source io.Reader = f.raw
	for range maxLayers + 1 {
		buffered := bufio.NewReaderSize(source, firstChunkSize)
		head, err := buffered.Peek(charset.SniffSize)
		if err != nil && !errors.Is(err, io.EOF) {
			return nil, f.readError(err)
		}
		open := f.opener(head)
		if open == nil {
			if f.options.Sheet != "" {
				return nil, f.Errorf(0, "the file is neither a workbook nor a zip archive; leave --sheet out")
			}
			return buffered, f.refuseContainer(head)
		}
		if source, err = open(buffered); err != nil {
			return nil, f.readError(err)
		}
		if f.converted {
			return bufio.NewReader(source), nil
		}
		f.seekable = nil // The next layer does not lie in the file as it is.
	}
	return nil, f.Errorf(0, "the file is compressed more than %d times over; unpack it first", maxLayers)
}

// opener returns the function that takes off the layer that starts so, or nil.
func (f *File) opener(head []byte) func(io.Reader) (io.Reader, error) {
	starts := func(magic string) bool { return bytes.HasPrefix(head, []byte(magic)) }
	switch {
	case starts("\x1f\x8b"):
		f.Notef("the file is compressed with gzip")
		return func(source io.Reader) (io.Reader, error) { return gzip.NewReader(source) }
	case bzip2Magic.Match(head):
		f.Notef("the file is compressed with bzip2")
		return func(source io.Reader) (io.Reader, error) { return bzip2.NewReader(source), nil }
	case starts("\x28\xb5\x2f\xfd"), starts("\x50\x2a\x4d\x18"):
		f.Notef("the file is compressed with zstd")
		return f.openZstd
	case starts("PK\x03\x04"), starts("PK\x05\x06"):
		return f.openZip
	case starts("PAR1\x15"):
		return f.openParquet
	}
	return nil
}

func (f *File) openZstd(source io.Reader) (io.Reader, error) {
	window := min(maxWindow, max(uint64(f.Limit())/2, zstd.MinWindowSize))
	decoder, err := zstd.NewReader(source, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(window))
	if err == nil {
		f.closers = append(f.closers, decoder.Close)
	}
	return decoder, err
}

// randomAccess returns all of a layer, for formats that keep their index at the
// end. It reads the source to its end, which also completes the checksum.
func (f *File) randomAccess(source io.Reader) (*io.SectionReader, error) {
	whole := f.seekable
	if whole != nil {
		if _, err := io.Copy(io.Discard, source); err != nil {
			return nil, err
		}
	} else {
		// A buffer that doubles holds up to three times its content while it grows.
		const growth = 3
		var content bytes.Buffer
		if _, err := content.ReadFrom(io.LimitReader(source, int64(f.Limit())/growth+1)); err != nil {
			return nil, err
		}
		err := f.Limit().Check("unpacking it in memory", growth*float64(content.Len()), "save it as a file of its own")
		if err != nil {
			return nil, Refusal{err}
		}
		whole = io.NewSectionReader(bytes.NewReader(content.Bytes()), 0, int64(content.Len()))
	}
	f.raw.task.Finish()
	task := progress.Start(f.raw.ctx, "unpacking "+f.Name(), whole.Size())
	f.closers = append(f.closers, task.Finish)
	return io.NewSectionReader(watched{f.raw.ctx.Err, whole, task}, 0, whole.Size()), nil
}

// watched reports progress and ends on cancellation.
type watched struct {
	cancelled func() error
	source    io.ReaderAt
	task      *progress.Task
}

func (w watched) ReadAt(buffer []byte, offset int64) (int, error) {
	if err := w.cancelled(); err != nil {
		return 0, err
	}
	w.task.Add(int64(len(buffer)))
	return w.source.ReadAt(buffer, offset)
}

// Refusal is a failure to unpack that states its own cause and cure. Any other
// is reported as damage.
type Refusal struct{ Reason error }

func (r Refusal) Error() string { return r.Reason.Error() }

func (f *File) readError(err error) error {
	refusal, refused := errors.AsType[Refusal](err)
	switch {
	case f.raw.ctx.Err() != nil:
		return f.raw.ctx.Err()
	case errors.As(err, new(*Error)):
		return err
	case refused:
		return f.Errorf(0, "%w", refusal.Reason)
	case errors.Is(err, zstd.ErrWindowSizeExceeded), errors.Is(err, zstd.ErrDecoderSizeExceeded):
		return f.Errorf(0, "its zstd window is over %s or half the memory limit; unpack it first", memory.Format(maxWindow))
	case errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, io.EOF):
		return f.Errorf(0, "the archive is truncated, as after an interrupted download; download or copy it again")
	}
	return f.Errorf(0, "the file is damaged or cannot be read (%w); download or copy it again", err)
}
