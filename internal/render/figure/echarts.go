package figure

import (
	"fmt"
	"math"
	"slices"

	"github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/opts"

	"github.com/welmax/welmax/internal/base/escape"
)

// optionDigits is finer than any screen, and keeps stored outputs small.
const optionDigits = 9

func (ch Chart) interactive() chartSpec {
	y := ch.yScale()
	spec := chartSpec{Height: pixels(ch.height(pageRoom))}
	unit := 1.0
	if ch.LogY {
		// ECharts grows bars from 1 on a logarithmic axis, so 1 must be its foot.
		unit = y.min
		spec.Unit = y.min
	}
	at := func(value float64) float64 { return rounded(value/unit, optionDigits) }

	chart := charts.NewLine()
	xAxis, yAxis := axes()
	yAxis.Type = axisType(ch.LogY)
	yAxis.Min = at(y.min)
	yAxis.Max = at(y.max)
	yAxis.MinInterval, yAxis.MaxInterval = y.step, y.step
	if ch.Categories != nil {
		chart.SetXAxis(labels(ch.Categories))
	} else {
		xAxis.Type = axisType(ch.LogX)
		xAxis.Scale = opts.Bool(true)
		xAxis.AxisLabel.Interval = ""
		if !slices.ContainsFunc(ch.xValues(), func(x float64) bool { return x != math.Round(x) }) {
			xAxis.MinInterval = 1
		}
	}
	chart.SetGlobalOptions(charts.WithXAxisOpts(xAxis), charts.WithYAxisOpts(yAxis), charts.WithAnimation(false),
		charts.WithTooltipOpts(opts.Tooltip{Trigger: "axis"}), charts.WithLegendOpts(legend(ch.names())))

	var errorBars charts.MultiSeries
	for i, look := range styles(ch.names()) {
		values := []opts.LineData{}
		ranges := [][3]float64{}
		for _, point := range ch.Series[i].Points {
			values = append(values, opts.LineData{Name: point.Text, Value: [2]float64{point.X, at(point.Y)}})
			if low, high := ch.ends(point); point.StdErr > 0 {
				ranges = append(ranges, [3]float64{point.X, at(low), at(high)})
			}
		}
		name := label(ch.Series[i].Name)
		chart.AddSeries(name, values, charts.WithSeriesOpts(func(s *charts.SingleSeries) {
			ch.applyStyle(s, look, len(values))
		}))
		errorBars = append(errorBars, charts.SingleSeries{
			Name: name, Type: "custom", Data: ranges, Color: ch.errorColour(look).String(),
			Encode: &opts.Encode{X: 0, Y: []int{1, 2}},
		})
	}
	chart.MultiSeries = append(chart.MultiSeries, errorBars...)
	chart.Validate()
	spec.Option = ch.option(&chart.BaseConfiguration, 20)
	return spec
}

func (ch Chart) applyStyle(s *charts.SingleSeries, look style, points int) {
	colour := look.colour.String()
	if ch.Bars {
		s.Type = "bar"
		s.Color = colour
		s.BarGap = "10%"
		s.BarMaxWidth = "56"
		s.BarCategoryGap = fmt.Sprint(100*(1-groupWidth), "%")
		return
	}
	s.Symbol = look.marker.symbol()
	s.SymbolSize = math.Round(4.2 * look.marker.span())
	s.ShowSymbol = opts.Bool(points <= maxMarked)
	s.ItemStyle = &opts.ItemStyle{Color: "transparent", BorderColor: colour, BorderWidth: 1.6}
	s.LineStyle = &opts.LineStyle{Color: colour}
	if look.dashed {
		s.LineStyle.Type = "dashed"
	}
}

func axisType(log bool) string {
	if log {
		return "log"
	}
	return "value"
}

// axes leaves out the axes' names, which ECharts would draw over long labels.
// The option's graphic holds them instead.
func axes() (opts.XAxis, opts.YAxis) {
	hidden := opts.Bool(false)
	return opts.XAxis{
			Type: "category", SplitLine: &opts.SplitLine{Show: hidden}, AxisLine: &opts.AxisLine{OnZero: hidden},
			AxisLabel: &opts.AxisLabel{Interval: "0", HideOverlap: opts.Bool(true), Color: ink.String()},
		}, opts.YAxis{
			AxisLine: &opts.AxisLine{Show: hidden}, AxisLabel: &opts.AxisLabel{Color: ink.String(), Margin: 12},
		}
}

func legend(names []string) opts.Legend {
	height := legendBox{names: names}.height(pageRoom)
	return opts.Legend{Show: opts.Bool(height > 0), Data: labels(names), Left: "4", Top: "4"}
}

// option is the chart's option with its axes' names at the edges, and so many
// pixels kept free on the right.
func (d Data) option(chart *charts.BaseConfiguration, right int) map[string]any {
	chart.GridList = []opts.Grid{
		{Left: "30", Top: "14", Bottom: "32", Right: fmt.Sprint(right), ContainLabel: opts.Bool(true)},
	}
	option := trimmed(chart)
	name := func(text string) map[string]any {
		return map[string]any{"text": escape.OneLine(text), "fill": ink.String(), "fontSize": 13}
	}
	option["graphic"] = []map[string]any{
		{"type": "text", "left": "center", "bottom": 8, "style": name(d.XLabel)},
		{"type": "text", "left": 6, "top": "middle", "rotation": 1.5708, "style": name(d.YLabel)},
	}
	return option
}

// trimmed is a chart's option without the parts that no figure uses.
func trimmed(chart *charts.BaseConfiguration) map[string]any {
	option := chart.JSON()
	for _, unused := range []string{"title", "toolbox", "color"} {
		delete(option, unused)
	}
	return option
}
