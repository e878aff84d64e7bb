package csr

import (
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"hash/crc32"
	"io"
	"os"

	"github.com/edsrzf/mmap-go"

	"github.com/welmax/welmax/internal/base/memory"
	"github.com/welmax/welmax/internal/base/parallel"
)

// The binary form is the magic, the length and checksum of the header, the
// header as JSON, and the arrays as they lie in memory, each aligned to 8
// bytes. The numbers are in the machine's byte order, so a file from another
// kind of machine fails its checks.
const (
	magic      = "welmax graph 1\n\x00"
	prefixSize = len(magic) + 8
	// pieceSize is the span of one checksum, so that all cores can verify.
	pieceSize = 8 << 20
)

type header struct {
	Info      Info
	Rule      rule
	IDs       map[string]int32 `json:",omitempty"`
	Sizes     [allSections]int
	Checksums []uint32
}

// ErrUnusable reports a binary file that is damaged or of another version.
var ErrUnusable = errors.New("the binary graph is damaged or of another version; read its source again")

func padding(size int) int { return -size & 7 }

func pieces(sections [][]byte) [][]byte {
	var all [][]byte
	for _, section := range sections {
		for at := 0; at < len(section); at += pieceSize {
			all = append(all, section[at:min(at+pieceSize, len(section))])
		}
	}
	return all
}

// Save writes the graph, with its description, in the form that Open maps.
func (g *Graph) Save(w io.Writer) error {
	h := header{Info: g.info, Rule: g.rule, IDs: g.names.ids}
	for i, section := range g.sections() {
		h.Sizes[i] = len(section)
	}
	for _, piece := range pieces(g.sections()) {
		h.Checksums = append(h.Checksums, crc32.ChecksumIEEE(piece))
	}
	text, err := json.Marshal(h)
	if err != nil {
		return err
	}
	prefix := binary.NativeEndian.AppendUint32([]byte(magic), uint32(len(text)))
	prefix = binary.NativeEndian.AppendUint32(prefix, crc32.ChecksumIEEE(text))
	for _, part := range append([][]byte{prefix, text}, g.sections()...) {
		if _, err := w.Write(part); err != nil {
			return err
		}
		if _, err := w.Write(make([]byte, padding(len(part)))); err != nil {
			return err
		}
	}
	return nil
}

// Open maps a file written by Save and verifies every byte of it. The mapping
// lasts as long as the process, so the file must be replaced, never rewritten.
func Open(path string) (*Graph, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // It was only read.
	mapped, err := mmap.Map(file, mmap.RDONLY, 0)
	if err != nil {
		return nil, errors.Join(ErrUnusable, err)
	}
	g, err := view(mapped)
	if err != nil {
		return nil, errors.Join(err, mapped.Unmap())
	}
	return g, nil
}

func view(data []byte) (*Graph, error) {
	take := func(size int) (part []byte, ok bool) {
		if size < 0 || size > len(data) || size+padding(size) > len(data) {
			return nil, false
		}
		part = data[:size:size]
		data = data[size+padding(size):]
		return part, true
	}
	prefix, ok := take(prefixSize)
	if !ok || string(prefix[:len(magic)]) != magic {
		return nil, ErrUnusable
	}
	var h header
	text, ok := take(int(binary.NativeEndian.Uint32(prefix[len(magic):])))
	if !ok || crc32.ChecksumIEEE(text) != binary.NativeEndian.Uint32(prefix[len(magic)+4:]) ||
		json.Unmarshal(text, &h) != nil {
		return nil, ErrUnusable
	}
	s := make([][]byte, allSections)
	for i, size := range h.Sizes {
		s[i], ok = take(size)
		if !ok {
			return nil, ErrUnusable
		}
	}
	all := pieces(s)
	if len(all) != len(h.Checksums) {
		return nil, ErrUnusable
	}
	err := parallel.For(context.Background(), parallel.Workers(0), len(all), func(_, i int) error {
		if crc32.ChecksumIEEE(all[i]) != h.Checksums[i] {
			return ErrUnusable
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	rows := func(s [][]byte) Rows {
		return Rows{memory.View[int64](s[0]), memory.View[int32](s[1]), memory.View[float64](s[2])}
	}
	return &Graph{
		names: names{memory.View[int64](s[0]), s[1], h.IDs},
		in:    rows(s[2:]), out: rows(s[definingSections:]),
		rule: h.Rule, info: h.Info, derived: new(derived),
	}, nil
}
