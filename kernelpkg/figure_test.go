package kernelpkg_test

import (
	"bytes"
	"encoding/json"
	"encoding/xml"
	"image/png"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/welmax/welmax/internal/testkit/testenv"
	"github.com/welmax/welmax/kernelpkg"
	"github.com/welmax/welmax/uic"
)

func TestAChartHoldsItsTablesNumbers(t *testing.T) {
	table := kernelpkg.NewTable("", "x", "y").Add(20, uic.Estimate{Mean: 7, StdErr: 0.5}).Add(10, 3).Add(30, math.NaN())
	figure := kernelpkg.Lines(table, "x", "y", "")
	var spec struct {
		Option struct {
			Series []struct{ Data json.RawMessage }
		}
	}
	source := regexp.MustCompile(`\.js",(.*)\)</script>`).FindStringSubmatch(figure.HTML())[1]
	if err := json.Unmarshal([]byte(source), &spec); err != nil {
		t.Fatal(err)
	}
	got := []string{string(spec.Option.Series[0].Data), string(spec.Option.Series[1].Data)}
	want := []string{`[{"name":"3","value":[10,3]},{"name":"7.00 ± 0.50","value":[20,7]}]`, `[[20,6.5,7.5]]`}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("the points and error bars are %s", got)
	}
	wantReading(t, figure, "Not drawn: 30 (infinite, too large or not a number)")
}

func TestRowsThatCannotBeDrawnAreListed(t *testing.T) {
	welfare := kernelpkg.Lines(study(), "budget", "welfare", "solver").Where("network", "small")
	wantReading(t, welfare, "greedywm at 30, 40 (timed out)")
	wantReading(t, welfare.Where("solver", "greedywm").Where("budget", 30.0, "40"), "nothing to draw", "timed out")
	wantReading(t, kernelpkg.Bars(kernelpkg.NewTable("", "x", "y").Add("a", 0).Add("b", 2), "x", "y", "").LogY(),
		"a (not positive")
}

func TestMistakesNameTheCure(t *testing.T) {
	welfare := kernelpkg.Lines(study(), "budget", "welfare", "solver")
	for want, got := range map[string]error{
		"Facet or Where":          welfare.Err(),
		`did you mean "network"?`: welfare.Facet("networks").Err(),
		`did you mean "small"?`:   welfare.Where("network", "smal").Err(),
		"leave out LogX":          kernelpkg.Bars(study(), "budget", "welfare", "").LogX().Err(),
		".svg, .png or .pdf":      welfare.Facet("network").Save(filepath.Join(t.TempDir(), "figure.jpg")),
		"keep one with Where":     study().Pivot("budget", "solver", "welfare").Err(),
		"2 cells for 1 columns":   kernelpkg.NewTable("", "a").Add(1, 2).Save(filepath.Join(t.TempDir(), "table.csv")),
	} {
		if got == nil || !strings.Contains(got.Error(), want) {
			t.Errorf("got %v, want %q", got, want)
		}
	}
}

func TestAnyNumbersGiveAFiniteFigure(t *testing.T) {
	number := rapid.OneOf(rapid.Float64(), rapid.Float64Range(-3, 3),
		rapid.SampledFrom([]float64{0, math.NaN(), math.Inf(1), 1e-320, 1e308}))
	rapid.Check(t, func(t *rapid.T) {
		table := kernelpkg.NewTable("", "x", "y", "series")
		for i := range rapid.IntRange(0, 3).Draw(t, "rows") {
			table.Add(number.Draw(t, "x"), uic.Estimate{Mean: number.Draw(t, "y"), StdErr: number.Draw(t, "error")}, i)
		}
		lines, bars := kernelpkg.Lines(table, "x", "y", "series"), kernelpkg.Bars(table, "x", "y", "series")
		got := rapid.SampledFrom([]*kernelpkg.Figure{lines, lines.LogX().LogY(), bars, bars.LogY(),
			kernelpkg.HeatMap(table, "x", "series", "y")}).Draw(t, "figure").HTML()
		if strings.Count(got, "<img") != strings.Count(got, "<script") ||
			!strings.Contains(got, "<img") && !strings.Contains(got, "nothing to draw") {
			t.Fatal(markup.ReplaceAllString(got, " "))
		}
	})
}

func saved(t *testing.T, name string) string {
	path := filepath.Join(t.TempDir(), name)
	figure := kernelpkg.Lines(study(), "budget", "welfare", "solver").Facet("network").
		Titled(awkward).Captioned("ε = 0.5 ± Dvořák")
	if err := figure.Save(path); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestFiguresSaveAsSVGAndPNG(t *testing.T) {
	var drawing struct {
		Texts []string `xml:"g>g>text"`
	}
	if err := xml.Unmarshal(must(os.ReadFile(saved(t, "figure.svg"))), &drawing); err != nil ||
		!strings.Contains(strings.Join(drawing.Texts, "\n"), awkward) {
		t.Errorf("the SVG says %q (%v)", drawing.Texts, err)
	}
	image := must(png.Decode(bytes.NewReader(must(os.ReadFile(saved(t, "figure.PNG"))))))
	searchPixels := 0
	for y := range image.Bounds().Dy() {
		if r, g, b, _ := image.At(image.Bounds().Dx()/3, y).RGBA(); r>>8 == 0xd5 && g>>8 == 0x5e && b == 0 {
			searchPixels++
		}
	}
	if searchPixels < 4 {
		t.Errorf("the line of search crosses the first panel of the PNG in %d pixels", searchPixels)
	}
}

func TestFiguresSaveAsPDF(t *testing.T) {
	first := must(os.ReadFile(saved(t, "figure.pdf")))
	if !bytes.Equal(first, must(os.ReadFile(saved(t, "figure.pdf")))) || !bytes.Contains(first, []byte("D:1970")) {
		t.Error("the file depends on more than the figure")
	}
	text, err := exec.Command(testenv.Tool(t, "pdftotext"), saved(t, "figure.pdf"), "-").Output()
	for _, want := range []string{awkward, "round-robin", "timed out", "ε = 0.5 ± Dvořák"} {
		if !bytes.Contains(text, []byte(want)) {
			t.Errorf("the PDF lacks %q: %s (%v)", want, text, err)
		}
	}
}
