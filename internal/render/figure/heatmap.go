package figure

import (
	"math"
	"slices"

	"github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/opts"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/welmax/welmax/internal/render/tabular"
)

// HeatMap has a row for each series, from the top, and a column for each category.
type HeatMap struct{ Data }

const (
	colourBarRoom vg.Length = 50
	// maxLabelledRows is as many rows as stay high enough for a line of text.
	maxLabelledRows = 30
	// darkGreen is the green, the main part of brightness, below which a cell needs white text.
	darkGreen = 0x98
)

// ramp maps values to colours that are evenly spaced from low to high.
type ramp struct {
	low, high float64
	stops     []rgb
}

// ramp diverges around zero when the values have both signs. The colours are ColorBrewer's RdBu.
func (h HeatMap) ramp() ramp {
	low, high := math.Inf(1), math.Inf(-1)
	for _, row := range h.Series {
		for _, cell := range row.Points {
			low, high = min(low, cell.Y), max(high, cell.Y)
		}
	}
	stops := []rgb{0xb2182b, 0xef8a62, 0xfddbc7, 0xf7f7f7, 0xd1e5f0, 0x67a9cf, 0x2166ac}
	if low == high && low != 0 {
		low, high = min(low, 0), max(high, 0)
	}
	switch reach := max(-low, high); {
	case low < 0 && high > 0:
		return ramp{-reach, reach, stops}
	case low < 0:
		return ramp{low, high, stops[:4]}
	case high == 0:
		high = 1
	}
	return ramp{low, high, stops[3:]}
}

func (r ramp) colour(value float64) rgb {
	place := (value - r.low) / (r.high - r.low) * float64(len(r.stops)-1)
	i := max(0, min(int(place), len(r.stops)-2))
	var mixed rgb
	for _, shift := range []int{0, 8, 16} {
		from, to := float64(uint8(r.stops[i]>>shift)), float64(uint8(r.stops[i+1]>>shift))
		mixed |= rgb(math.Round(from+(to-from)*(place-float64(i)))) << shift
	}
	return mixed
}

// brief is a value short enough for a cell.
func (r ramp) brief(value float64) string {
	unit := math.Pow10(min(0, int(math.Floor(math.Log10(max(-r.low, r.high))))-1))
	return tabular.Exact(rounded(math.Round(value/unit)*unit, 6))
}

func (h HeatMap) columnRoom(width vg.Length) vg.Length {
	return max(lineHeight, width-colourBarRoom-widest(labels(h.names()))-25)
}

func (h HeatMap) rowRoom() vg.Length { return min(420, max(70, 20*vg.Length(len(h.Series)))) }

// belowRows is the height of what stands under the rows.
func (h HeatMap) belowRows(width vg.Length) vg.Length {
	return tiltHeight(h.Categories, h.columnRoom(width)) + 45
}

func (h HeatMap) height(width vg.Length) vg.Length { return h.rowRoom() + h.belowRows(width) }

func (h HeatMap) parts() parts {
	p := parts{xLabel: h.XLabel, yLabel: h.YLabel}
	h.XLabel, h.YLabel = "", ""
	p.body = h
	return p
}

// labelled reports whether every value fits in its cell, when all columns together are so wide.
func (h HeatMap) labelled(columnRoom vg.Length) bool {
	colours := h.ramp()
	room := columnRoom / vg.Length(len(h.Categories))
	return len(h.Series) <= maxLabelledRows && !slices.ContainsFunc(h.Series, func(row Series) bool {
		return slices.ContainsFunc(row.Points, func(cell Point) bool {
			return noteStyle().Width(colours.brief(cell.Y))+2 > room
		})
	})
}

func (h HeatMap) upwardNames() []string {
	names := h.names()
	slices.Reverse(names)
	return names
}

func (h HeatMap) draw(c draw.Canvas) {
	p := newPlot(h.XLabel, h.YLabel)
	categoriseX(p, h.Categories, h.columnRoom(c.Size().X))
	categorise(&p.Y, h.upwardNames(), max(lineHeight, c.Size().Y-h.belowRows(c.Size().X)))
	p.Add(h)
	p.Draw(draw.Crop(c, 0, -colourBarRoom, 0, 0))
}

// Plot draws the cells and the colour bar, as a plot.Plotter.
func (h HeatMap) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	colours := h.ramp()
	labelled := h.labelled(c.Size().X) && toY(1)-toY(0) > noteStyle().Font.Size
	half := vg.Point{X: (toX(1) - toX(0)) * 0.485, Y: (toY(1) - toY(0)) * 0.48}
	for i, row := range h.Series {
		for _, cell := range row.Points {
			centre := vg.Point{X: toX(cell.X), Y: toY(float64(len(h.Series) - 1 - i))}
			colour := colours.colour(cell.Y)
			fillBox(c, colour, vg.Rectangle{Min: centre.Sub(half), Max: centre.Add(half)})
			if labelled {
				c.FillText(centred(textStyle(8, legibleOn(colour))), centre.Add(vg.Point{Y: 1}), colours.brief(cell.Y))
			}
		}
	}
	const steps = 21
	left := c.Max.X + 8
	length := min(140, c.Size().Y-8)
	foot := c.Max.Y - 4 - length
	for step := range steps {
		share := float64(step) / (steps - 1)
		value := colours.low + share*(colours.high-colours.low)
		y := foot + vg.Length(share)*length
		fillBox(c, colours.colour(value), vg.Rectangle{
			Min: vg.Point{X: left, Y: y - length/steps*0.6}, Max: vg.Point{X: left + 8, Y: y + length/steps*0.6},
		})
		if step%(steps/2) == 0 {
			c.FillText(textStyle(8, ink), vg.Point{X: left + 11, Y: y + 1}, colours.brief(value))
		}
	}
}

func legibleOn(background rgb) rgb {
	if green := uint8(background >> 8); green < darkGreen {
		return white
	}
	return ink
}

func (h HeatMap) interactive() chartSpec {
	colours := h.ramp()
	var cells []opts.HeatMapData
	for i, row := range h.Series {
		for _, cell := range row.Points {
			value := []any{cell.X, len(h.Series) - 1 - i, rounded(cell.Y, optionDigits), colours.brief(cell.Y)}
			cells = append(cells, opts.HeatMapData{Name: cell.Text, Value: value})
		}
	}
	chart := charts.NewHeatMap()
	xAxis, yAxis := axes()
	xAxis.Data = labels(h.Categories)
	yAxis.Type = "category"
	yAxis.Data = labels(h.upwardNames())
	chart.SetGlobalOptions(charts.WithXAxisOpts(xAxis), charts.WithYAxisOpts(yAxis), charts.WithAnimation(false),
		charts.WithTooltipOpts(opts.Tooltip{Trigger: "item"}), charts.WithLegendOpts(legend(nil)))
	chart.AddSeries("", cells,
		charts.WithLabelOpts(opts.Label{Show: opts.Bool(h.labelled(h.columnRoom(pageRoom))), Formatter: "{@[3]}", FontSize: 11}),
		charts.WithItemStyleOpts(opts.ItemStyle{BorderColor: white.String(), BorderWidth: 1}))
	option := h.option(&chart.BaseConfiguration, 52)
	var stops []string
	for _, stop := range colours.stops {
		stops = append(stops, stop.String())
	}
	// opts.VisualMap would drop a maximum of zero, and round to float32.
	option["visualMap"] = map[string]any{
		"min": colours.low, "max": colours.high, "dimension": 2, "inRange": opts.VisualMapInRange{Color: stops},
		"text":  []string{colours.brief(colours.high), colours.brief(colours.low)},
		"right": 2, "top": 4, "itemWidth": 12, "itemHeight": min(160, int(h.rowRoom())), "precision": 2,
	}
	return chartSpec{Option: option, Height: pixels(h.height(pageRoom))}
}
