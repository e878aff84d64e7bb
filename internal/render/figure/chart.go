package figure

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/welmax/welmax/internal/render/tabular"
)

// Point is one finite value. On an axis of categories, X is an index.
type Point struct {
	X, Y, StdErr float64
	// Text is Y as a reader should see it.
	Text string
}

// Series is the points under one name, in order of X.
type Series struct {
	Name   string
	Points []Point
}

// Data is what a chart or a heat map shows. It holds at least one point.
type Data struct {
	XLabel, YLabel string
	// Categories names the places on the x axis. It is nil when X is a number.
	Categories []string
	Series     []Series
}

func (d Data) names() []string {
	names := make([]string, len(d.Series))
	for i, series := range d.Series {
		names[i] = series.Name
	}
	return names
}

// Chart is lines or grouped bars, with error bars of one standard error.
// Values on a logarithmic axis must be positive.
type Chart struct {
	Data
	Bars, LogX, LogY bool
	// bare leaves out the legend.
	bare bool
}

const (
	// A chart's height is aspect times its width, within these bounds.
	minChartHeight, maxChartHeight, aspect vg.Length = 80, 240, 0.7
	// axisRoom is about what an axis takes for its labels.
	axisRoom vg.Length = 60
	// maxBarWidth keeps a few bars from becoming slabs.
	maxBarWidth vg.Length = 40
	// groupWidth is the share of its place that a group of bars fills.
	groupWidth = 0.75
	// maxMarked is the longest series whose points all get markers.
	maxMarked = 30
)

// ends are those of a point's error bar, which on a logarithmic axis cannot reach zero.
func (ch Chart) ends(p Point) (low, high float64) {
	if ch.LogY {
		return max(p.Y-p.StdErr, p.Y/10), p.Y + p.StdErr
	}
	return p.Y - p.StdErr, p.Y + p.StdErr
}

func (ch Chart) xValues() []float64 {
	var xs []float64
	for _, series := range ch.Series {
		for _, point := range series.Points {
			xs = append(xs, point.X)
		}
	}
	slices.Sort(xs)
	return slices.Compact(xs)
}

func (ch Chart) yScale() scale {
	low, high := math.Inf(1), math.Inf(-1)
	for _, series := range ch.Series {
		for _, point := range series.Points {
			below, above := ch.ends(point)
			low, high = min(low, below), max(high, above)
		}
	}
	switch {
	case ch.LogY && ch.Bars:
		return logScale(low/1.5, high) // The shortest bar needs some length.
	case ch.LogY:
		return logScale(low, high)
	case ch.Bars:
		return linearScale(min(low, 0), max(high, 0))
	}
	return linearScale(low, high)
}

func (ch Chart) legend() legendBox {
	if ch.bare {
		return legendBox{}
	}
	looks := styles(ch.names())
	return legendBox{ch.names(), func(c draw.Canvas, i int, centre vg.Point) {
		if ch.Bars {
			corner := vg.Point{X: 7, Y: 4}
			fillBox(c, looks[i].colour, vg.Rectangle{Min: centre.Sub(corner), Max: centre.Add(corner)})
			return
		}
		c.StrokeLine2(looks[i].line(), centre.X-keyWidth/2, centre.Y, centre.X+keyWidth/2, centre.Y)
		looks[i].mark(c, centre)
	}}
}

func (ch Chart) parts() parts {
	p := parts{legend: ch.legend(), xLabel: ch.XLabel, yLabel: ch.YLabel}
	ch.bare = true
	ch.XLabel, ch.YLabel = "", ""
	p.body = ch
	return p
}

// xRoom is about the length of the x axis.
func xRoom(width vg.Length) vg.Length { return max(width-axisRoom, width/2) }

func (ch Chart) height(width vg.Length) vg.Length {
	plotted := min(maxChartHeight, max(minChartHeight, aspect*width))
	return plotted + ch.legend().height(width) + tiltHeight(ch.Categories, xRoom(width))
}

func (ch Chart) draw(c draw.Canvas) {
	c = drawOnTop(c, ch.legend())
	room := xRoom(c.Size().X)
	p := newPlot(ch.XLabel, ch.YLabel)
	yRoom := c.Size().Y - tiltHeight(ch.Categories, room) - 2*lineHeight
	ch.yScale().thinned(yRoom, func(string) vg.Length { return fontSize }).apply(&p.Y)
	if ch.Categories != nil {
		categoriseX(p, ch.Categories, room)
	} else {
		xScale(ch.xValues(), ch.LogX).thinned(room, textStyle(fontSize, ink).Width).apply(&p.X)
	}
	p.Add(ch)
	p.Draw(c)
}

// Plot draws the grid and the series, as a plot.Plotter.
func (ch Chart) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	var grid vg.Path
	for _, tick := range p.Y.Tick.Marker.Ticks(p.Y.Min, p.Y.Max) {
		if !tick.IsMinor() && tick.Value > p.Y.Min {
			segment(&grid, c.Min.X, toY(tick.Value), c.Max.X, toY(tick.Value))
		}
	}
	stroke(c, gridGrey, 0.5, grid)

	barWidth := min(maxBarWidth, (toX(2)-toX(1))*groupWidth/vg.Length(len(ch.Series)))
	for i, look := range styles(ch.names()) {
		var line, marked []vg.Point
		var errorBars vg.Path
		points := ch.Series[i].Points
		for n, point := range points {
			at := vg.Point{X: toX(point.X), Y: toY(point.Y)}
			if ch.Bars {
				at.X += barWidth * (vg.Length(i) - vg.Length(len(ch.Series)-1)/2)
				foot := vg.Point{X: at.X - 0.45*barWidth, Y: toY(max(0, p.Y.Min))}
				fillBox(c, look.colour, vg.Rectangle{Min: foot, Max: at.Add(vg.Point{X: 0.45 * barWidth})})
			}
			line = append(line, at)
			if n%(1+len(points)/(maxMarked+1)) == 0 {
				marked = append(marked, at)
			}
			if low, high := ch.ends(point); point.StdErr > 0 {
				segment(&errorBars, at.X, toY(low), at.X, toY(high))
				segment(&errorBars, at.X-2, toY(low), at.X+2, toY(low))
				segment(&errorBars, at.X-2, toY(high), at.X+2, toY(high))
			}
		}
		if !ch.Bars && len(line) > 0 {
			c.StrokeLines(look.line(), line)
			look.mark(c, marked...)
		}
		stroke(c, ch.errorColour(look), 0.7, errorBars)
	}
}

func (ch Chart) errorColour(look style) rgb {
	if ch.Bars {
		return ink
	}
	return look.colour
}

// tick labels a value with every digit that tells it from its neighbours.
func tick(value float64) plot.Tick {
	return plot.Tick{Value: value, Label: tabular.Exact(rounded(value, tickDigits))}
}
