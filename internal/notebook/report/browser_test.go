package report

import (
	"slices"
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/notebook/ipynb"
	"github.com/welmax/welmax/internal/render/tabular"
	"github.com/welmax/welmax/internal/testkit/browsertest"
)

func TestAReaderCanFoldJumpAndDownload(t *testing.T) {
	if testing.Short() {
		t.Skip("starts a browser")
	}
	table := tabular.Table{Title: "Table 5: Utilities", Columns: []string{"item", "utility"},
		Rows: [][]any{{"=rock", 0.123456789}}}
	long := strings.Repeat("unbroken", 40)
	path, _ := save(t, Page{Pieces: []Piece{
		Notebook(ipynb.New(
			ipynb.Cell{Type: ipynb.Markdown, Source: ipynb.Text("# Title\n## Café & $x$\n$$\\frac{a}{b}" +
				strings.Repeat("+c", 80) + "$$\n" + long +
				"\n\n| name | n |\n|---|---|\n| *a*, b | -1 |\n| =" + long + " | 2 |\n## 100% done")},
			ipynb.Cell{Type: ipynb.Code, Source: ipynb.Text("// " + long)},
			ipynb.Cell{Type: ipynb.Code, Source: "%%"},
		)),
		HTML(table.HTML()),
	}}, "")
	browser := browsertest.Start(t)
	browser.Open(path)
	holds := func(what, condition string) {
		t.Helper()
		if !browsertest.Eval[bool](browser, condition) {
			t.Errorf("it is not so that %s", what)
		}
	}
	const code = `[...document.querySelectorAll(".code pre")]`
	holds("code starts folded", code+`.filter(c => !c.checkVisibility()).length == 2`)
	holds("the button shows all code", `document.getElementById("fold").click(), `+code+`.every(c => c.checkVisibility())`)
	holds("the contents lead to their headings", `[...document.querySelectorAll("nav a")].filter(a => {
		a.click(); return document.querySelector(":target")?.textContent == a.textContent }).length == 2`)
	holds("a fraction is stacked", `(([a, b]) => a.bottom <= b.top)(
		[...document.querySelector("mfrac").children].map(e => e.getBoundingClientRect()))`)

	downloads := browsertest.Eval[[]string](browser, `(() => {
		const files = [];
		HTMLAnchorElement.prototype.click = function () { files.push(this.download, fetch(this.href).then(r => r.text())) };
		document.querySelectorAll(".download").forEach(button => button.click());
		return Promise.all(files);
	})()`)
	want := []string{"table-1.csv", "name,n\n\"a, b\",-1\n'=" + long + ",2\n", "table-5-utilities.csv",
		"item,utility\n'=rock,0.123456789\n"}
	if !slices.Equal(downloads, want) {
		t.Errorf("downloaded %q, want %q", downloads, want)
	}
	browser.Resize(browsertest.Phone)
	holds("the page fits a phone", `document.documentElement.scrollWidth <= innerWidth`)
}
