package textfile

import (
	"archive/zip"
	"bytes"
	"strings"
	"testing"
)

// Nothing that this package's tests link registers a binary format.
func TestBinaryFormatsNameTheirImport(t *testing.T) {
	var workbook bytes.Buffer
	archive := zip.NewWriter(&workbook)
	if _, err := archive.Create("xl/workbook.xml"); err != nil || archive.Close() != nil {
		t.Fatal("the archive was not written")
	}
	for content, name := range map[string]string{workbook.String(): "xlsx", "PAR1\x15": "parquet"} {
		_, err := Open(t.Context(), Stdin, strings.NewReader(content), "")
		if want := `import _ "github.com/welmax/welmax/datasets/` + name + `"`; err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
