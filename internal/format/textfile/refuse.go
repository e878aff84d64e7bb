package textfile

import (
	"bytes"
	"regexp"
	"strings"
)

var unsupportedContainers = []struct {
	offset      int
	magic, what string
}{
	{0, "\xd0\xcf\x11\xe0", "an Excel workbook of the old kind or with a password; save the sheet as xlsx or CSV"},
	{0, "\xfd7zXZ\x00", "compressed with xz; unpack it, or use gzip, bzip2 or zstd"},
	{0, "7z\xbc\xaf", "a 7-Zip archive; unpack it"},
	{0, "ARROW1", "an Arrow or Feather table; export it as Parquet or CSV"},
	{0, "SQLite format 3", "an SQLite database; export the table as CSV"},
	{0, "\x93NUMPY", "a NumPy array; write it with numpy.savetxt"},
	{0, "MATLAB 5.0 MAT", "a MATLAB workspace; export the data as CSV"},
	{0, "\x80\x04\x95", "a Python pickle; export the data as CSV"},
	{0, "\x80\x05\x95", "a Python pickle; export the data as CSV"},
	{0, "%PDF-", "a PDF document; export the data as CSV"},
	{0, `{\rtf`, "rich text; save it as plain text"},
	{257, "ustar", "a tar archive; unpack it and name the file inside"},
}

func (f *File) refuseContainer(head []byte) error {
	for _, container := range unsupportedContainers {
		if bytes.HasPrefix(head[min(container.offset, len(head)):], []byte(container.magic)) {
			return f.Errorf(0, "the file is %s", container.what)
		}
	}
	return nil
}

var (
	webPage = regexp.MustCompile(`(?is)^(<\?xml[^>]*>\s*)?(<!--.*?-->\s*)*` +
		`<(!doctype html|(html|head|body|title|meta|script|div|h1|error)[\s>])`)
	refusal = regexp.MustCompile(`(?i)^([45]\d\d:? )?(not found|forbidden|unauthorized|access denied|` +
		`too many requests|bad gateway|invalid request|internal server error)\s*$`)
)

// refuseNonData catches what a failed download leaves in place of a file.
func (f *File) refuseNonData() error {
	head, _, complete := f.Peek(firstChunkSize / 2)
	head = strings.TrimSpace(head)
	switch {
	case f.err != nil:
		return f.err
	case head == "" && complete && f.options.part == nil:
		return f.Errorf(0, "the file is empty; export or download it again")
	case webPage.MatchString(head), refusal.MatchString(head):
		return f.Errorf(0, "the file is an HTML page or a server's error message, not data; download the raw file again")
	case strings.HasPrefix(head, "version https://git-lfs"):
		return f.Errorf(0, "the file is a Git LFS pointer, not data; run git lfs pull")
	}
	return nil
}
