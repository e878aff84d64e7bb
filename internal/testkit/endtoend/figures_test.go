package endtoend

import (
	"fmt"
	"os"
	"path"
	"path/filepath"
	"strings"
	"testing"

	"github.com/welmax/welmax/internal/base/appdirs"
	"github.com/welmax/welmax/internal/notebook/recipe"
	"github.com/welmax/welmax/internal/notebook/report"
	"github.com/welmax/welmax/internal/testkit/browsertest"
	"github.com/welmax/welmax/internal/testkit/testenv"
)

// Conditions on a figure f.
const (
	showsImage = `f.querySelector("img").naturalWidth > 0 && f.querySelector("img").clientHeight > 50`
	showsChart = `f.dataset.drawn == "echarts" && f.querySelectorAll("svg path").length > 3 &&
		!f.querySelector("img").clientHeight`
)

func TestEveryFigureOfEveryReportIsDrawn(t *testing.T) {
	testenv.Slow(t, "opens every report in a browser")
	for mode, drawn := range map[string]string{"static": showsImage, "echarts": showsChart} {
		t.Run(mode, func(t *testing.T) {
			browser := browsertest.Start(t)
			data := t.TempDir()
			t.Setenv(appdirs.DataVariable, data)
			if mode == "echarts" {
				must(t, os.Symlink(browsertest.ECharts(t), filepath.Join(data, appdirs.EChartsFile)))
			}
			total := 0
			for _, name := range find(t, "notebooks/*.ipynb") {
				file := filepath.Join(data, "report.html")
				notebook := parse(t, filepath.Join(testenv.Root(t), name))
				page := report.Page{Pieces: []report.Piece{report.Notebook(notebook)}}
				_, err := page.Save(t.Context(), file, recipe.Run{Command: []string{"run", name}})
				must(t, err)
				figures := strings.Count(read(t, file), figureTag)
				total += figures
				browser.Open(file)
				for _, width := range []int{browsertest.Desktop, browsertest.Phone} {
					browser.Resize(width)
					count := `[...document.querySelectorAll(".welmax-figure")].filter(f => ` + drawn + `).length`
					if got := browsertest.Eval[int](browser, count); got != figures {
						t.Errorf("%s: %d of %d figures are drawn at %d pixels", name, got, figures, width)
					}
					if browsertest.Eval[bool](browser, "document.documentElement.scrollWidth > innerWidth") {
						t.Errorf("%s is wider than %d pixels", name, width)
					}
					browser.Screenshot(fmt.Sprint(strings.TrimSuffix(path.Base(name), ".ipynb"), "-", mode, "-", width))
				}
			}
			if total == 0 {
				t.Error("no notebook has a figure")
			}
		})
	}
}
