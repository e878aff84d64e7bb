package report

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/welmax/welmax/internal/base/atomicfile"
	"github.com/welmax/welmax/internal/notebook/ipynb"
	"github.com/welmax/welmax/internal/notebook/recipe"
	"github.com/welmax/welmax/internal/testkit/browsertest"
	"github.com/welmax/welmax/internal/testkit/testenv"
	"github.com/welmax/welmax/internal/testkit/uictest"
)

func TestAReaderCanDownloadTheNotebookAndThePackedFiles(t *testing.T) {
	testenv.Slow(t, "starts a browser")
	t.Chdir(t.TempDir())
	binary := make([]byte, 3<<20)
	_, _ = rand.NewChaCha8([32]byte{}).Read(binary) // It never fails.
	files := map[string]string{"data/café.csv": "a,b\r\n</script>\n", "book.xlsx": string(binary), "empty.txt": ""}
	for name, content := range files {
		if err := atomicfile.WriteBytes(name, []byte(content)); err != nil {
			t.Fatal(err)
		}
	}
	const source = "%%\nfmt.Println(`</script><!--`)"
	notebook := ipynb.New(ipynb.Cell{Type: ipynb.Code, Source: source})
	path, _ := saveRun(t, Page{Pieces: []Piece{Notebook(notebook)}}, recipe.Run{
		Command: []string{"run", "study.ipynb"}, Attached: uictest.Must(recipe.Attach("."))(t),
		Notebook: notebook, Name: "study.ipynb", Started: time.Now(),
	}, "")

	browser := browsertest.Start(t)
	browser.Open(path)
	for index, name := range []string{"study.ipynb", "book.xlsx", "data/café.csv", "empty.txt"} {
		saved := browser.Download(`#recipe button`, index)
		content := uictest.Must(os.ReadFile(saved))(t)
		if index == 0 {
			if got := uictest.Must(ipynb.Parse(content))(t).Cells[0].Source; got != source {
				t.Errorf("the notebook holds %q", got)
			}
		} else if string(content) != files[name] {
			t.Errorf("%s differs from the file that was packed", name)
		}
		if filepath.Base(saved) != filepath.Base(name) {
			t.Errorf("%s was saved as %s", name, filepath.Base(saved))
		}
	}
	browser.Resize(browsertest.Phone)
	if !browsertest.Eval[bool](browser, `document.documentElement.scrollWidth <= innerWidth`) {
		t.Error("the recipe does not fit a phone")
	}
}
