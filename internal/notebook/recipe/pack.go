package recipe

import (
	"bytes"
	"compress/gzip"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/provenance"
)

const (
	// maxPacked bounds the packed files of a report, once unpacked.
	maxPacked = 2_000_000_000
	// maxCompressed keeps the recipe within the longest string that a browser holds.
	maxCompressed = 300_000_000
	// bytesPerReportByte covers the memory that a report takes once it is parsed.
	bytesPerReportByte = 8
)

// Read reads the report at path, if it and its packed files are within the limits.
func Read(path string) (*Report, error) {
	limit, err := memory.Resolve(0)
	if err != nil {
		return nil, err
	}
	info, err := provenance.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is not a file; give the path of a report", path)
	}
	const cure = "ask its author for a report without packed files"
	if err := limit.Check("reading "+path, bytesPerReportByte*float64(info.Size()), cure); err != nil {
		return nil, err
	}
	content, err := provenance.ReadFile(path)
	if err != nil {
		return nil, err
	}
	report, err := Parse(content)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	var unpacked float64
	for _, input := range report.PackedInputs() {
		unpacked += float64(input.Size)
	}
	if unpacked > maxPacked {
		return nil, fmt.Errorf("%s: its packed files would take %s, over the limit of %s; %s",
			path, memory.Format(unpacked), memory.Format(maxPacked), cure)
	}
	return report, limit.Check("the files packed in "+path, unpacked, cure)
}

// ErrChanged is the error for content that is not that of the input.
var ErrChanged = errors.New("its content is not the one that the report names")

// Copy copies the input from source, and never more than its size. It returns ErrChanged for any other content.
func (i Input) Copy(ctx context.Context, to io.Writer, source io.Reader) error {
	sum, _, err := digest(ctx, to, io.LimitReader(source, i.Size))
	if err != nil {
		return err
	}
	// Reading to the end also has a gzip stream check itself.
	if _, err := io.ReadFull(source, []byte{0}); sum != i.SHA256 || !errors.Is(err, io.EOF) {
		return ErrChanged
	}
	return nil
}

// Unpack writes the packed file.
func (i Input) Unpack(ctx context.Context, to io.Writer) error {
	source, err := gzip.NewReader(bytes.NewReader(i.Gzip))
	if err == nil {
		err = i.Copy(ctx, to, source)
	}
	if _, writing := errors.AsType[*os.PathError](err); err != nil && !writing && ctx.Err() == nil {
		return Damaged(fmt.Errorf("the packed file %s: %w", i.Name, err))
	}
	return err
}

// fill sets the input's size and checksum from a file, and packs it if asked.
func (i *Input) fill(ctx context.Context, path string, pack bool) (err error) {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // It was only read.
	if !pack {
		i.SHA256, i.Size, err = digest(ctx, io.Discard, file)
		return err
	}
	var packed bytes.Buffer
	compressor := gzip.NewWriter(&packed)
	i.SHA256, i.Size, err = digest(ctx, compressor, file)
	err = errors.Join(err, compressor.Close())
	i.Gzip = packed.Bytes()
	return err
}

func digest(ctx context.Context, to io.Writer, source io.Reader) (sum string, size int64, err error) {
	const piece = 8 << 20
	hash := sha256.New()
	for err == nil {
		var n int64
		n, err = io.CopyN(io.MultiWriter(hash, to), source, piece)
		size += n
		if err == nil {
			err = ctx.Err()
		}
	}
	if !errors.Is(err, io.EOF) {
		return "", size, err
	}
	return fmt.Sprintf("%x", hash.Sum(nil)), size, nil
}
