package figure

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/welmax/welmax/internal/base/escape"
)

// NoGroup is the group of what is drawn in grey.
const NoGroup = -1

// Node is a dot in the colour of its group.
type Node struct {
	// Label is written under the dot, and Tip shows when the pointer is on it.
	Label, Tip string
	Group      int
	Radius     vg.Length
	Ringed     bool
}

// Link joins two nodes, given by their indices.
type Link struct{ From, To, Group int }

// Network is a drawing of at least one node.
type Network struct {
	Nodes []Node
	Links []Link
	// At holds the nodes' places, from Arrange.
	At     []vg.Point
	Groups []string
	Arrows bool
	// bare leaves out the legend.
	bare bool
}

const (
	networkInset vg.Length = 22
	// networkHeight is the most that the nodes take; a taller drawing is flattened.
	networkHeight vg.Length = 290
	linkGrey      rgb       = 0xb8b8b8
)

// rise is the height of the nodes' places, whose width is 1.
func (n Network) rise() vg.Length {
	rise := vg.Length(0.01)
	for _, place := range n.At {
		rise = max(rise, place.Y)
	}
	return rise
}

func (n Network) height(width vg.Length) vg.Length {
	return n.legend().height(width) + min(networkHeight, n.rise()*(width-2*networkInset)) + 2*networkInset
}

func (n Network) legend() legendBox {
	if n.bare {
		return legendBox{}
	}
	return legendBox{n.Groups, func(c draw.Canvas, i int, centre vg.Point) {
		c.SetColor(n.colours(gridGrey)[i+1])
		c.Fill(marker(nil).path(centre, 4.5))
	}}
}

func (n Network) parts() parts {
	p := parts{legend: n.legend()}
	n.bare = true
	p.body = n
	return p
}

// colours are those of the groups, after the one for NoGroup.
func (n Network) colours(none rgb) []rgb {
	colours := []rgb{none}
	for _, look := range styles(n.Groups) {
		colours = append(colours, look.colour)
	}
	return colours
}

func (l Link) width() vg.Length {
	if l.Group == NoGroup {
		return 0.6
	}
	return 1.8
}

func (n Network) draw(c draw.Canvas) {
	fills := n.colours(gridGrey)
	c = draw.Crop(drawOnTop(c, n.legend()), networkInset, -networkInset, networkInset, -networkInset)
	rise := n.rise()
	at := func(v int) vg.Point {
		return c.Min.Add(vg.Point{X: n.At[v].X * c.Size().X, Y: n.At[v].Y / rise * c.Size().Y})
	}
	// One path for each colour keeps the image small.
	for i, colour := range n.colours(linkGrey) {
		var path vg.Path
		for _, link := range n.Links {
			if link.Group == i-1 {
				n.trace(&path, at(link.From), at(link.To), n.Nodes[link.To].Radius)
			}
		}
		stroke(c, colour, Link{Group: i - 1}.width(), path)
	}
	dots := make([]vg.Path, len(fills))
	rings := vg.Path{}
	for v, node := range n.Nodes {
		dot := marker(nil).path(at(v), node.Radius)
		dots[node.Group+1] = append(dots[node.Group+1], dot...)
		if node.Ringed {
			rings = append(rings, dot...)
		}
	}
	for i, path := range dots {
		if len(path) > 0 {
			c.SetColor(fills[i])
			c.Fill(path)
		}
	}
	stroke(c, ink, 1.1, rings)
	for v, node := range n.Nodes {
		if node.Label != "" {
			c.FillText(centred(textStyle(fontSize, ink)), at(v).Sub(vg.Point{Y: node.Radius + 6}), label(node.Label))
		}
	}
}

// trace adds a line that ends at the rim of its head.
func (n Network) trace(path *vg.Path, from, to vg.Point, rim vg.Length) {
	back := math.Atan2(float64(from.Y-to.Y), float64(from.X-to.X))
	if n.Arrows {
		to = to.Add(heading(back).Scale(rim + 2))
		path.Move(to.Add(heading(back - 0.4).Scale(7)))
		path.Line(to)
		path.Line(to.Add(heading(back + 0.4).Scale(7)))
	}
	segment(path, from.X, from.Y, to.X, to.Y)
}

// interactive draws on hidden axes, which stretch to any width without
// squeezing the dots. go-echarts' graph types lack most of these keys.
func (n Network) interactive() chartSpec {
	type object = map[string]any
	fills, strokes := n.colours(gridGrey), n.colours(linkGrey)
	categories := []object{}
	nodes := []object{}
	links := []object{}
	for i, name := range labels(n.Groups) {
		categories = append(categories, object{"name": name, "itemStyle": object{"color": fills[i+1].String()}})
	}
	for v, node := range n.Nodes {
		x, y := rounded(float64(n.At[v].X), 3), rounded(float64(n.At[v].Y), 3)
		entry := object{
			"value": [3]float64{x, y, float64(pixels(2 * node.Radius))},
			"tip":   escape.OneLine(node.Tip),
		}
		if node.Group != NoGroup {
			entry["category"] = node.Group
		}
		if node.Label != "" {
			entry["text"] = label(node.Label)
		}
		if node.Ringed {
			entry["itemStyle"] = object{"borderColor": ink.String(), "borderWidth": 1.6}
		}
		nodes = append(nodes, entry)
	}
	byGroup := func(a, b Link) int { return a.Group - b.Group }
	for _, link := range slices.SortedStableFunc(slices.Values(n.Links), byGroup) {
		entry := object{"source": link.From, "target": link.To}
		if link.Group != NoGroup {
			entry["lineStyle"] = object{"color": strokes[link.Group+1].String(), "width": 1.5 * link.width()}
		}
		links = append(links, entry)
	}
	series := object{
		"type": "graph", "coordinateSystem": "cartesian2d", "data": nodes, "links": links, "categories": categories,
		"itemStyle": object{"color": gridGrey.String()}, "lineStyle": object{"color": linkGrey.String(), "opacity": 1},
		"label": object{"show": n.Arrows, "position": "bottom", "color": ink.String()},
	}
	if n.Arrows {
		series["edgeSymbol"] = []string{"none", "arrow"}
	}
	rise := n.rise()
	key := legend(n.Groups)
	key.Icon = "circle"
	inset := pixels(networkInset)
	return chartSpec{Height: pixels(n.height(pageRoom)), Option: object{
		"animation": false, "tooltip": object{}, "legend": key, "series": []object{series},
		"grid":  []object{{"left": inset, "right": inset, "top": inset, "bottom": inset}},
		"xAxis": []object{{"show": false, "type": "value", "min": 0, "max": 1}},
		"yAxis": []object{{"show": false, "type": "value", "min": 0, "max": rounded(float64(rise), 3)}},
	}}
}
