package textfile

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// bytesPerIndexByte covers the entries that archive/zip makes of an archive's index.
const bytesPerIndexByte = 8

var (
	// clutter matches what file managers add to an archive, and leaflet what publishers do.
	clutter = regexp.MustCompile(`(^|/)(__MACOSX/|\.[^/]*$|Thumbs\.db$)|/$`)
	leaflet = regexp.MustCompile(`(?i)(^|/)(readme[^/]*|(licen[cs]e(-\w+)?|citation)(\.(txt|md|rst|cff|bib|html|pdf))?)$`)
)

// openZip returns the one file of an archive, or the cells of a workbook.
func (f *File) openZip(source io.Reader) (io.Reader, error) {
	whole, err := f.randomAccess(source)
	if err != nil {
		return nil, err
	}
	index := &boundedIndex{ReaderAt: whole, left: int64(f.Limit()) / bytesPerIndexByte}
	archive, err := zip.NewReader(index, whole.Size())
	index.done = true
	if errors.Is(err, zip.ErrFormat) {
		return nil, Refusal{errors.New("the zip archive or workbook is truncated or damaged; download or copy it again")}
	} else if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // No path is ever written to.
		return nil, err
	}
	holds := func(name string) bool {
		return slices.ContainsFunc(archive.File, func(member *zip.File) bool { return member.Name == name })
	}
	switch {
	case holds("xl/workbook.bin"), holds("mimetype") && holds("content.xml"):
		return nil, Refusal{errors.New("the file is an xlsb or OpenDocument workbook; save the sheet as xlsx or CSV")}
	case holds("xl/workbook.xml"):
		return f.convert(&Workbook, whole)
	}
	member, err := f.pickMember(archive.File)
	if err != nil {
		return nil, Refusal{err}
	}
	const encrypted = 1
	if member.Flags&encrypted != 0 || member.Method != zip.Store && member.Method != zip.Deflate {
		return nil, Refusal{fmt.Errorf("%.80q has a password or an unusual compression; unpack it first", member.Name)}
	}
	f.member = member.Name
	f.Notef("the file is a zip archive, from which %.80q was read", member.Name)
	return member.Open()
}

// boundedIndex limits how much is read of an archive until its index is done.
type boundedIndex struct {
	io.ReaderAt
	left int64
	done bool
}

func (b *boundedIndex) ReadAt(buffer []byte, offset int64) (int, error) {
	b.left -= int64(len(buffer))
	if b.left < 0 && !b.done {
		return 0, Refusal{errors.New("the archive's list of files would pass the memory limit; unpack it first")}
	}
	return b.ReaderAt.ReadAt(buffer, offset)
}

// pickMember uses up Options.Sheet if that names a file. Otherwise it may still
// name a sheet of a workbook in the archive.
func (f *File) pickMember(all []*zip.File) (*zip.File, error) {
	members := slices.DeleteFunc(slices.Clone(all), func(member *zip.File) bool { return clutter.MatchString(member.Name) })
	var named []*zip.File
	asked := norm.NFC.String(f.options.Sheet)
	for _, member := range members {
		readings := f.nameReadings(member)
		at := slices.IndexFunc(readings, func(name string) bool { return name == asked || path.Base(name) == asked })
		member.Name = readings[max(at, 0)]
		if at >= 0 {
			named = append(named, member)
		}
	}
	if len(named) == 1 {
		f.options.Sheet = ""
		return named[0], nil
	}
	// Alone in an archive, citation.txt is a citation network.
	if len(members) != 1 || !strings.Contains(strings.ToLower(members[0].Name), "citation") {
		members = slices.DeleteFunc(members, func(member *zip.File) bool { return leaflet.MatchString(member.Name) })
	}
	if len(members) == 0 {
		return nil, errors.New("the zip archive holds no data; download or copy it again")
	}
	if len(members) == 1 && (f.options.Sheet == "" || strings.Contains(strings.ToLower(members[0].Name), ".xls")) {
		return members[0], nil
	}
	var names []string
	for _, member := range members {
		names = append(names, member.Name)
	}
	return nil, fmt.Errorf("the zip archive holds %.300s; pass --sheet with the name of one, or add #NAME to the path",
		strings.Join(names, ", "))
}

// nameReadings returns what a member's name may be, the likeliest first. The format
// prescribes code page 437 for a name that is not UTF-8, but Windows uses the local one.
func (f *File) nameReadings(member *zip.File) (readings []string) {
	if utf8.ValidString(member.Name) {
		return []string{norm.NFC.String(member.Name)} // macOS stores accents apart from their letters.
	}
	for _, name := range []string{
		f.options.Encoding, "ibm437", "ibm850", "ibm852", "ibm866", "windows-1252", "shift_jis", "gbk", "big5", "euc-kr",
	} {
		if encoding := lookUp(name); encoding != nil && !strings.HasPrefix(strings.ToLower(name), "utf") {
			reading, _ := encoding.NewDecoder().String(member.Name) // Invalid bytes are replaced.
			readings = append(readings, reading)
		}
	}
	return readings
}
