package kernelpkg

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/welmax/welmax/internal/render/figure"
	"github.com/welmax/welmax/internal/render/tabular"
)

type chartKind int

const (
	lines chartKind = iota
	groupedBars
	heatMap
)

// Beyond these magnitudes the arithmetic of an axis would overflow.
const minDrawn, maxDrawn = 1e-100, 1e100

// chart says how a table's columns become a picture. A heat map's rows are its series.
type chart struct {
	kind           chartKind
	x, y, series   string
	facets         []string
	xLabel, yLabel string
	logX, logY     bool
}

// plotter draws a chart's panels with the same series and categories in each.
type plotter struct {
	chart
	xs, groups  levels
	yColumn     int
	categorical bool
}

func (c chart) layOut(data *Table) layout {
	grouping := slices.DeleteFunc([]string{c.series}, func(name string) bool { return name == "" })
	facets := slices.Concat(c.facets, data.varying(append([]string{c.x, c.series}, c.facets...)...))
	runs := data
	data, averaged := runs.overRepetitions(slices.Concat(facets, grouping, []string{c.x}), c.y)
	axes, _ := data.find(c.x, c.y)
	groups, _ := data.find(grouping...)
	splits, ok := data.find(facets...)
	if !ok {
		return layout{err: data.err}
	}
	p := plotter{chart: c, xs: levelsOf(data.Rows, axes[0]), groups: levelsOf(data.Rows, groups...), yColumn: axes[1]}
	if c.kind == heatMap && maps.EqualFunc(p.xs.byKey, p.groups.byKey, func(int, int) bool { return true }) {
		// A matrix of pairs keeps its diagonal.
		p.groups.byKey = p.xs.byKey
		p.groups.names = p.xs.names
	}
	p.categorical = c.kind != lines || slices.ContainsFunc(data.Rows, func(row []any) bool {
		return !tabular.CellOf(tabular.At(row, axes[0])).Numeric()
	})
	if c.logX && p.categorical || c.logY && c.kind == heatMap {
		return layout{err: errors.New("an axis of categories cannot be logarithmic; " +
			"leave out LogX or LogY, or use Lines with numbers")}
	}
	numbers := data.Select(slices.Concat(facets, grouping, []string{c.x, c.y})...)
	l := layout{numbers: numbers, caption: data.remarks[c.y]}
	if averaged {
		l.method = "Means over the repetitions, with error bars of one standard error. " + runs.repetitionsNote()
		if values := valuesIn(runs.Rows, slices.Index(runs.Columns, c.y)); len(tabular.Numbers(values)) < len(values) {
			l.caption = sentences(l.caption, "Runs without a result are left out of the means.")
		}
	}
	for _, rows := range levelsOf(data.Rows, splits...).split(data.Rows) {
		panel, err := p.panel(rows)
		if err != nil {
			return layout{err: err}
		}
		panel.Title = panelTitle(rows[0], facets, splits)
		if panel.Picture == nil {
			l.caption = sentences(l.caption, joined(": ", panel.Title, panel.Note))
		} else {
			l.panels = append(l.panels, panel)
		}
	}
	return l
}

// panelTitle names the column beside a number, which would say nothing alone.
func panelTitle(row []any, facets []string, columns []int) string {
	parts := make([]string, len(facets))
	for i, column := range columns {
		cell := tabular.CellOf(tabular.At(row, column))
		parts[i] = cell.String()
		if cell.Numeric() {
			parts[i] = facets[i] + " " + parts[i]
		}
	}
	return strings.Join(parts, ", ")
}

// panel has no picture when no row can be drawn.
func (p plotter) panel(rows [][]any) (figure.Panel, error) {
	data := figure.Data{XLabel: p.xLabel, YLabel: p.yLabel}
	if p.categorical {
		data.Categories = p.xs.names
	}
	for _, name := range p.groups.names {
		data.Series = append(data.Series, figure.Series{Name: name})
	}
	var omitted omissions
	taken := map[[2]int]bool{}
	drawn := 0
	for _, row := range rows {
		x := p.xs.of(row)
		group := p.groups.of(row)
		series := &data.Series[group]
		if taken[[2]int{x, group}] {
			return figure.Panel{}, fmt.Errorf("several rows give the %s for %s; "+
				"tell them apart with a series column, Facet or Where, or average them with GroupBy",
				p.y, joined(" at ", series.Name, p.x+" "+p.xs.names[x]))
		}
		taken[[2]int{x, group}] = true
		if point, obstacle := p.point(row); obstacle != "" {
			omitted.add(series.Name, p.xs.names[x], obstacle)
		} else {
			series.Points = append(series.Points, point)
			drawn++
		}
	}
	for _, series := range data.Series {
		slices.SortFunc(series.Points, func(a, b figure.Point) int { return cmp.Compare(a.X, b.X) })
	}
	panel := figure.Panel{Note: omitted.String()}
	switch {
	case drawn == 0:
	case p.kind == heatMap:
		panel.Picture = figure.HeatMap{Data: data}
	default:
		panel.Picture = figure.Chart{Data: data, Bars: p.kind == groupedBars, LogX: p.logX, LogY: p.logY}
	}
	return panel, nil
}

// point returns a row's point, or else why it has none.
func (p plotter) point(row []any) (point figure.Point, obstacle string) {
	y := tabular.CellOf(tabular.At(row, p.yColumn))
	point = figure.Point{X: float64(p.xs.of(row)), Y: y.Value, StdErr: math.Abs(y.StdErr), Text: y.String()}
	if !p.categorical {
		point.X = tabular.CellOf(tabular.At(row, p.xs.columns[0])).Value
	}
	switch {
	case !y.Numeric():
		return point, cmp.Or(y.String(), "no value")
	case !(math.Abs(point.X)+math.Abs(point.Y)+point.StdErr < maxDrawn):
		return point, "infinite, too large or not a number"
	case p.logX && point.X < minDrawn || p.logY && point.Y < minDrawn:
		return point, "not positive, on a logarithmic axis"
	}
	for _, number := range []*float64{&point.X, &point.Y, &point.StdErr} {
		if math.Abs(*number) < minDrawn {
			*number = 0
		}
	}
	return point, ""
}

// omissions gathers the rows that were not drawn, by series and reason.
type omissions []omission

type omission struct {
	series, reason string
	places         []string
}

func (o *omissions) add(series, place, reason string) {
	i := slices.IndexFunc(*o, func(known omission) bool { return known.series == series && known.reason == reason })
	if i < 0 {
		i = len(*o)
		*o = append(*o, omission{series: series, reason: reason})
	}
	(*o)[i].places = append((*o)[i].places, place)
}

func (o omissions) String() string {
	if len(o) == 0 {
		return ""
	}
	var parts []string
	for _, each := range o {
		parts = append(parts, joined(" at ", each.series, firstFew(each.places, ", "))+" ("+each.reason+")")
	}
	return "Not drawn: " + firstFew(parts, "; ") + "."
}

func firstFew(parts []string, separator string) string {
	const maxListed = 8 // More would make the note longer than the figure.
	if len(parts) > maxListed {
		return fmt.Sprintf("%s and %d more", strings.Join(parts[:maxListed], separator), len(parts)-maxListed)
	}
	return strings.Join(parts, separator)
}
