package xlsx

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/welmax/welmax/internal/format/textfile"
)

const (
	// maxPartInMemory is the size above which excelize keeps a sheet or the shared strings in a temporary file.
	maxPartInMemory = 4 << 20
	// maxUnpacked keeps those files from filling a disk. A full sheet of 30 columns is smaller.
	maxUnpacked = 4 << 30
	maxDepth    = 64
	// rowDepth is that of a row: worksheet, sheetData, row.
	rowDepth = 3
	// perParsedByte is the memory that a byte of XML takes once excelize has parsed it.
	perParsedByte = 16
	// perMerge is the memory of a merge in a list that grows.
	perMerge = 64
)

// checkParts holds a workbook to the limits before excelize unpacks it. It also
// finds broken XML, at which excelize would end a sheet without a word.
// It returns the merges that it passes, by part.
func checkParts(archive *zip.Reader, file textfile.Binary) (map[string][]merge, error) {
	bytes := 2.5 * float64(file.Content.Size()) // excelize reads the file into a buffer that grows.
	var unpacked float64
	for _, part := range archive.File {
		unpacked += float64(part.UncompressedSize64)
		bytes += bytesInMemory(part)
	}
	if unpacked > maxUnpacked {
		return nil, textfile.Refusal{Reason: fmt.Errorf("the workbook unpacks to more than the limit of %d GiB; "+
			"save the sheet as CSV", maxUnpacked>>30)}
	}
	checkMemory := func() error {
		if err := file.Limit.Check("opening the workbook", bytes, "save the sheet as CSV"); err != nil {
			return textfile.Refusal{Reason: err}
		}
		return nil
	}
	if err := checkMemory(); err != nil {
		return nil, err
	}
	merges := map[string][]merge{}
	for _, part := range archive.File {
		if !strings.HasSuffix(strings.ToLower(part.Name), ".xml") {
			continue
		}
		keep := func(m merge) error {
			merges[part.Name] = append(merges[part.Name], m)
			bytes += perMerge
			return checkMemory()
		}
		if err := checkXML(part, min(textfile.MaxLine, int64(file.Limit)/perParsedByte), keep); err != nil {
			return nil, err
		}
	}
	return merges, nil
}

func bytesInMemory(part *zip.File) float64 {
	size := float64(part.UncompressedSize64)
	name := strings.ToLower(part.Name)
	switch isSheet := strings.HasPrefix(name, "xl/worksheets/sheet"); {
	case isSheet && size > maxPartInMemory:
		return 0
	case name == "xl/sharedstrings.xml" && size > maxPartInMemory:
		return 2 * size // Only an index of the strings is kept.
	case isSheet, !strings.HasSuffix(name, ".xml"):
		return size
	}
	return perParsedByte * size
}

// checkXML refuses a part that is broken, nested too deep, or has a row of more than maxRow bytes.
func checkXML(part *zip.File, maxRow int64, keep func(merge) error) error {
	content, err := part.Open()
	if err != nil {
		return err
	}
	defer func() { _ = content.Close() }() // It was only read.
	bounded := &io.LimitedReader{R: content, N: maxRow}
	decoder := xml.NewDecoder(bounded)
	decoder.CharsetReader = func(_ string, text io.Reader) (io.Reader, error) { return text, nil }
	for depth := 0; ; {
		token, err := decoder.RawToken()
		switch element := token.(type) {
		case xml.StartElement:
			depth++
			if m, found := mergeIn(element); found {
				err = keep(m)
				bounded.N = maxRow
			}
		case xml.EndElement:
			depth--
		}
		switch {
		case bounded.N == 0:
			return textfile.Refusal{Reason: errors.New("a row of the workbook is over the limit for a line, " +
				"or would pass the memory limit; check that it is the right file")}
		case depth > maxDepth:
			return textfile.Refusal{Reason: fmt.Errorf("the workbook's XML is nested more than %d deep, "+
				"which is the limit; save it again", maxDepth)}
		case errors.Is(err, io.EOF) && depth == 0:
			return nil
		case err != nil:
			return err
		case depth < rowDepth:
			bounded.N = maxRow
		}
	}
}
