package kernelpkg

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"

	"github.com/welmax/welmax/internal/render/figure"
	"github.com/welmax/welmax/internal/render/tabular"
	"github.com/welmax/welmax/internal/render/view"
)

// Figure is a picture to [Show] or to save. Its methods return changed copies,
// so they chain and one figure can be the start of several.
type Figure struct {
	title, caption string
	// A figure is either a chart, which is laid out when it is shown, or ready panels.
	chart  chart
	panels []figure.Panel
	// data is what the figure shows, and its form as text. It carries any mistake.
	data *Table
	// sheet has the grid and the size in which the figure is saved.
	sheet figure.Sheet
}

// Lines draws the column y against the column x, with a line for each value in
// the column series, or a single line if series is "". Estimates get error
// bars of one standard error. Rows without a number are listed under the figure.
// Rows that differ only in a column called repetition are averaged, as by [Mean].
func Lines[D Data](data D, x, y, series string) *Figure {
	return newChart(TableOf(data), chart{kind: lines, x: x, y: y, series: series})
}

// Bars is [Lines] with a group of bars for each value of x.
func Bars[D Data](data D, x, y, series string) *Figure {
	return newChart(TableOf(data), chart{kind: groupedBars, x: x, y: y, series: series})
}

// HeatMap colours a grid by the column value, with the values of x across and
// those of y down. Colours diverge from zero when values have both signs.
func HeatMap[D Data](data D, x, y, value string) *Figure {
	return newChart(TableOf(data), chart{kind: heatMap, x: x, y: value, series: y})
}

func newChart(data *Table, c chart) *Figure {
	c.xLabel, c.yLabel = c.x, c.y
	if c.kind == heatMap {
		c.yLabel = c.series
	}
	return &Figure{title: data.Title, chart: c, data: data}
}

func faulty(err error) *Figure { return &Figure{data: &Table{err: err}} }

func (f *Figure) with(change func(*Figure)) *Figure {
	changed := *faulty(errors.New("the figure is empty; make one with Lines, Bars or HeatMap"))
	if f != nil && f.data != nil {
		changed = *f
	}
	change(&changed)
	return &changed
}

// withChart is with for what only a chart can do.
func (f *Figure) withChart(method string, change func(*Figure)) *Figure {
	return f.with(func(f *Figure) {
		if f.panels != nil {
			f.data = &Table{err: errors.New(method + " applies to charts, not to a picture of a network")}
			return
		}
		change(f)
	})
}

// Titled sets the title. A chart starts with its table's.
func (f *Figure) Titled(title string) *Figure { return f.with(func(f *Figure) { f.title = title }) }

// Captioned sets the small print under the figure.
func (f *Figure) Captioned(caption string) *Figure {
	return f.with(func(f *Figure) { f.caption = caption })
}

// Axes names the axes, which otherwise bear their columns' names.
func (f *Figure) Axes(x, y string) *Figure {
	return f.withChart("Axes", func(f *Figure) { f.chart.xLabel, f.chart.yLabel = x, y })
}

// LogX makes the x axis of [Lines] logarithmic.
func (f *Figure) LogX() *Figure { return f.withChart("LogX", func(f *Figure) { f.chart.logX = true }) }

// LogY makes the y axis of [Lines] or [Bars] logarithmic. Values that are not
// positive are left out and listed.
func (f *Figure) LogY() *Figure { return f.withChart("LogY", func(f *Figure) { f.chart.logY = true }) }

// Where draws only the rows in which a column holds one of the values.
func (f *Figure) Where(column string, values ...any) *Figure {
	return f.withChart("Where", func(f *Figure) { f.data = f.data.Where(column, values...) })
}

// Facet draws a panel for each value in a column. A sweep's networks and
// configurations get their own panels without it.
func (f *Figure) Facet(column string) *Figure {
	return f.withChart("Facet", func(f *Figure) { f.chart.facets = append(slices.Clone(f.chart.facets), column) })
}

// Grid sets how many panels stand side by side when the figure is saved. Without it, charts stand two or three to a row.
func (f *Figure) Grid(columns int) *Figure {
	return f.with(func(f *Figure) {
		f.sheet.Columns = columns
		if columns < 1 {
			f.data = &Table{err: fmt.Errorf("the grid has %d columns; give 1 or more", columns)}
		}
	})
}

// Sized sets the width and the height, in inches, of the saved figure. A height of 0 means one that suits the
// panels. Text is set in 7 to 9.5 points whatever the size, so a document should include the file unscaled.
func (f *Figure) Sized(width, height float64) *Figure {
	const maxInches = 40 // A larger number is probably meant in other units, and its PNG would fill the memory.
	return f.with(func(f *Figure) {
		f.sheet.Width = vg.Length(width) * vg.Inch
		f.sheet.Height = vg.Length(height) * vg.Inch
		if !(width >= 1 && width <= maxInches && height >= 0 && height <= maxInches) {
			f.data = &Table{err: fmt.Errorf("the figure's size is %v by %v; give inches, from 1 to %d, such as 3.3 by 2.2",
				width, height, maxInches)}
		}
	})
}

// Err returns the first mistake made in building the figure. [Show] and Save report it too.
func (f *Figure) Err() error { return f.layOut().err }

func (f *Figure) mistake() error { return f.Err() }

// Save writes the figure as the extension of path says: .svg, .png or .pdf.
// Panels stand in a grid, and share one legend and the names of their axes.
// The file is replaced only by a complete one.
func (f *Figure) Save(path string) error {
	l := f.layOut()
	if l.err != nil {
		return l.err
	}
	if len(l.panels) == 0 {
		return errors.New("the figure has nothing to draw. " + l.caption)
	}
	sheet := f.sheet
	sheet.Title = f.title
	sheet.Panels = l.panels
	sheet.Note = l.caption
	return sheet.Save(path)
}

// HTML returns the figure as a notebook shows it.
func (f *Figure) HTML() string { return f.page().HTML() }

// String returns the figure's numbers as a table.
func (f *Figure) String() string { return f.page().String() }

func (f *Figure) page() view.Page { return f.layOut().page() }

// smallPage is for a figure that stands beside text.
func (f *Figure) smallPage() view.Page {
	l := f.layOut()
	for i := range l.panels {
		l.panels[i].Small = true
	}
	return l.page()
}

func (l layout) page() view.Page {
	switch {
	case l.err != nil:
		return view.Page{view.Error(l.err)}
	case len(l.panels) == 0:
		return view.Page{view.Warning(sentences(joined(": ", l.numbers.Title, "there is nothing to draw."), l.caption))}
	}
	return view.Page{l}
}

// layout is a figure ready to be shown.
type layout struct {
	panels  []figure.Panel
	caption string
	// method explains the error bars on a page. A saved figure leaves that to the paper's own caption.
	method  string
	numbers *Table
	err     error
}

func (f *Figure) layOut() layout {
	f = f.with(func(*Figure) {})
	l := layout{panels: slices.Clone(f.panels), numbers: f.data, err: f.data.Err()}
	if f.panels == nil && l.err == nil {
		l = f.chart.layOut(f.data.clone())
	}
	l.caption = sentences(f.caption, l.caption)
	l.numbers = l.numbers.Titled(f.title).Captioned(f.caption)
	return l
}

func (l layout) String() string { return l.numbers.String() }

func (l layout) HTML() string { return l.numbers.plain().Data().Around("welmax-drawn", l.picture()) }

func (l layout) picture() string {
	l.panels = slices.Clone(l.panels)
	for i := range l.panels {
		l.panels[i].Title = joined(": ", l.numbers.Title, l.panels[i].Title)
	}
	if len(l.panels) == 1 {
		only := l.panels[0]
		only.Note = sentences(l.caption, l.method, only.Note)
		return only.HTML()
	}
	var out strings.Builder
	for _, panel := range l.panels {
		out.WriteString(panel.HTML())
	}
	const grid = "display:grid;gap:0 1em;grid-template-columns:repeat(auto-fit,minmax(min(100%,380px),1fr))"
	return `<div class="welmax-panels" style="` + grid + `">` + out.String() + "</div>" + tabular.HTMLNote(sentences(l.caption, l.method))
}

func sentences(parts ...string) string { return joined(" ", parts...) }

// joined skips empty parts.
func joined(separator string, parts ...string) string {
	return strings.Join(slices.DeleteFunc(slices.Clone(parts), func(part string) bool { return part == "" }), separator)
}
