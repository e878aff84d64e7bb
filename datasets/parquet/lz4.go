package parquet

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"

	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"

	"github.com/welmax/welmax/internal/format/textfile"
)

var errBadPage = errors.New("a page does not have the size that it states")

// unpackOldLZ4 returns a copy of the file in which chunks in the deprecated LZ4
// codec are not compressed, since the library lacks that codec and takes no others.
// It returns nil if there are no such chunks, and otherwise changes the metadata.
func unpackOldLZ4(file textfile.Binary, metadata *format.FileMetaData) (*io.SectionReader, error) {
	var chunks []*format.ColumnMetaData
	size := float64(file.Content.Size())
	for _, group := range metadata.RowGroups {
		for at := range group.Columns {
			if chunk := &group.Columns[at].MetaData; chunk.Codec == format.Lz4 {
				chunks = append(chunks, chunk)
				size += float64(max(0, chunk.TotalUncompressedSize))
			}
		}
	}
	if chunks == nil {
		return nil, nil
	}
	const copies = 2 // A page is held beside the copy while it is unpacked.
	if err := file.CheckMemory("unpacking the old LZ4 codec", copies*size, "write it with another codec"); err != nil {
		return nil, err
	}
	content := make([]byte, file.Content.Size(), int(size))
	if _, err := file.Content.ReadAt(content, 0); err != nil {
		return nil, err
	}
	for _, chunk := range chunks {
		start := chunk.DataPageOffset
		if chunk.DictionaryPageOffset > 0 {
			start = min(start, chunk.DictionaryPageOffset)
		}
		pages, err := unpackPages(content[start:start+chunk.TotalCompressedSize], chunk.TotalUncompressedSize)
		if err != nil {
			return nil, err
		}
		chunk.Codec = format.Uncompressed
		chunk.DataPageOffset, chunk.DictionaryPageOffset = int64(len(content)), 0
		chunk.TotalCompressedSize = int64(len(pages))
		content = append(content, pages...)
	}
	footer, err := thrift.Marshal(new(thrift.CompactProtocol), metadata)
	content = binary.LittleEndian.AppendUint32(append(content, footer...), uint32(len(footer)))
	content = append(content, magic...)
	return io.NewSectionReader(bytes.NewReader(content), 0, int64(len(content))), err
}

// unpackPages rewrites the pages of a chunk, whose content may take up to room bytes.
func unpackPages(packed []byte, room int64) (pages []byte, err error) {
	protocol := new(thrift.CompactProtocol)
	for len(packed) > 0 {
		var header format.PageHeader
		reader := protocol.NewReaderFromBytes(packed)
		if err := thrift.NewDecoder(reader).Decode(&header); err != nil {
			return nil, err
		}
		packed = packed[reader.BytesRead():]
		room -= int64(header.UncompressedPageSize)
		if room < 0 || header.UncompressedPageSize < 0 || int(header.CompressedPageSize) > len(packed) {
			return nil, errBadPage
		}
		body := packed[:header.CompressedPageSize]
		packed = packed[len(body):]
		// A page of version 2 keeps its levels, and perhaps everything, as they are.
		plain := 0
		if v2 := header.DataPageHeaderV2; v2.Valid && v2.V.IsCompressed.Valid && !v2.V.IsCompressed.V {
			plain = len(body)
		} else if v2.Valid {
			plain = int(v2.V.DefinitionLevelsByteLength + v2.V.RepetitionLevelsByteLength)
		}
		page := make([]byte, header.UncompressedPageSize)
		copy(page, body[:plain])
		if !unpackFrames(page[plain:], body[plain:]) && !unpackBlock(page[plain:], body[plain:]) {
			return nil, errBadPage
		}
		header.CompressedPageSize, header.CRC = header.UncompressedPageSize, 0
		encoded, err := thrift.Marshal(protocol, &header)
		if err != nil {
			return nil, err
		}
		pages = append(append(pages, encoded...), page...)
	}
	return pages, nil
}

// unpackBlock fills plain from one bare block, as fastparquet and early Arrow wrote.
func unpackBlock(plain, block []byte) bool {
	size, err := lz4.UncompressBlock(block, plain)
	return len(plain) == 0 || err == nil && size == len(plain)
}

// unpackFrames fills plain from Hadoop's frames. Each starts with its sizes, unpacked and packed.
func unpackFrames(plain, frames []byte) bool {
	const prefix = 8
	for len(frames) >= prefix {
		size, packed := int(binary.BigEndian.Uint32(frames)), int(binary.BigEndian.Uint32(frames[4:]))
		frames = frames[prefix:]
		if size > len(plain) || packed > len(frames) || !unpackBlock(plain[:size], frames[:packed]) {
			return false
		}
		plain, frames = plain[size:], frames[packed:]
	}
	return len(plain) == 0 && len(frames) == 0
}
