package report

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/welmax/welmax/internal/render/tabular"
	"github.com/welmax/welmax/internal/render/view"
	"github.com/welmax/welmax/internal/testkit/browsertest"
	"github.com/welmax/welmax/internal/testkit/testenv"
)

func TestAWideTableDownloadsAndPrintsWhole(t *testing.T) {
	testenv.Slow(t, "lays out a large table in a browser")
	const items, rows = 30, 240
	table := &tabular.Table{Title: "Wide", Columns: []string{"node", "odd"}, MaxShown: 10}
	odd := []any{"=1+1", " a,\"b\"", "'-x", "#é", nil, math.NaN(), uint64(math.MaxUint64), -2.5, 1500 * time.Millisecond}
	for item := range items {
		table.Columns = append(table.Columns, fmt.Sprint("progressive_metal_", item))
	}
	for r := range rows {
		row := []any{fmt.Sprint("user", r), odd[r%len(odd)]}
		for item := range items {
			row = append(row, tabular.Estimate{Mean: 1000 + float64(r*item)/7, StdErr: 1.0 / 3})
		}
		table.Add(row...)
	}
	path, _ := save(t, Page{Pieces: []Piece{HTML(view.Page{view.Fold{Title: "Details", Body: view.Page{table}}}.HTML())}}, "")
	browser := browsertest.Start(t)
	browser.Open(path)

	var want strings.Builder
	if err := table.WriteCSV(&want); err != nil {
		t.Fatal(err)
	}
	got := browsertest.Eval[string](browser, `new Promise(done => {
		HTMLAnchorElement.prototype.click = function () { done(fetch(this.href).then(r => r.text())) };
		document.querySelector(".download").click();
	})`)
	if got != want.String() {
		t.Errorf("the download differs from the saved file:\n%.2000s", got)
	}

	browser.Print()
	onPaper := browsertest.Eval[int](browser, `[...document.querySelectorAll("td:not(:first-child)")]
		.filter(cell => cell.checkVisibility() && cell.getBoundingClientRect().right <= innerWidth).length`)
	if onPaper != rows*(items+1) {
		t.Errorf("%d of %d cells are on the paper", onPaper, rows*(items+1))
	}
}
